import type { Range } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { unionOf } from "../ranges.ts";
import type { Drawer, Drawing } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
import type { ReferenceOpener, Run } from "./run.ts";

/**
 * A drawing for each of the first run's snapshots. A first pass over them finds the scales, so that only one frame is
 * in memory at a time.
 */
export async function* movieFrames(
  draw: Drawer,
  runs: readonly Run[],
  request: PlotRequest,
  openReference: ReferenceOpener,
): AsyncGenerator<Drawing> {
  const times = [...new Set(await runs[0].times())];
  if (times.length < 2)
    throw new InputError(
      `${runs[0].name} has one snapshot, and a movie needs more. Name the folder of a run that had output.every.`,
    );
  let extents: Range[] = [];
  for (const time of times) {
    const frame = await draw(runs, { ...request, time }, { openReference });
    extents = frame.extents.map((extent, index) => unionOf([extent, extents[index] ?? extent]));
  }
  for (const time of times) yield draw(runs, { ...request, time }, { openReference, extents });
}
