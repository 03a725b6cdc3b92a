import type { Range } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { schemeName } from "../../scheme/options.ts";
import type { Canvas } from "../canvas.ts";
import type { PlotReport } from "./plot-options.ts";
import type { PlotRequest } from "./request.ts";
import { defaultLabels, type Loaded, type ReferenceOpener, type Run } from "./run.ts";

/** A finished figure, ready to be painted. */
export interface Drawing extends Omit<PlotReport, "picture" | "csv" | "frames"> {
  /** Words for the default file name. */
  nameParts: string[];
  paint(canvas: Canvas): void;
  /** All that it paints with, apart from greys. */
  colours: string[];
  /** The ranges of its own data from which its scales follow. */
  extents: Range[];
  csv?: string;
}

export interface Surroundings {
  openReference: ReferenceOpener;
  /** Take the place of the drawing's own, so that the frames of a movie share their scales. */
  extents?: Range[];
}

export type Drawer = (
  runs: readonly Run[],
  request: PlotRequest,
  surroundings: Surroundings,
) => Promise<Drawing>;

function shortNumber(value: number): string {
  return formatNumber(value, 6);
}

export async function loadSnapshots(runs: readonly Run[], time?: number): Promise<Loaded[]> {
  const loaded: Loaded[] = [];
  for (const run of runs) loaded.push(await run.snapshot(time));
  return loaded;
}

export function timeNotices(loaded: readonly Loaded[], asked?: number): string[] {
  return loaded
    .filter(({ snapshot }) => asked !== undefined && shortNumber(snapshot.time) !== shortNumber(asked))
    .map(
      ({ file, snapshot }) =>
        `No snapshot at t = ${asked}; drew ${file}, at t = ${shortNumber(snapshot.time)}.`,
    );
}

/** Each run's label, and for the title the case and the time, if all runs share them. */
export interface Captions {
  caseName?: string;
  time?: string;
  labels: string[];
}

export function captions(runs: readonly Run[], loaded: readonly Loaded[], request: PlotRequest): Captions {
  const most = runs.length + (request.reference?.length ?? 0);
  if (request.label && request.label.length > most) {
    throw new InputError(
      `There are ${request.label.length} labels for ${most} runs and references. Give one --label each.`,
    );
  }
  const shared = (texts: (string | undefined)[]): string | undefined =>
    new Set(texts).size === 1 ? texts[0] : undefined;
  // With local time steps, no one time holds for all cells.
  const times = loaded.map(({ snapshot }, index) =>
    runs[index].steady ? undefined : `t = ${shortNumber(snapshot.time)}`,
  );
  const time = shared(times);
  const asWritten = runs.map((run, index) => {
    const scheme = loaded[index]?.snapshot.scheme;
    return scheme ? { ...run, scheme: schemeName(scheme) } : run;
  });
  const labels = defaultLabels(asWritten).map(
    (label, index) => request.label?.[index] ?? listed(label, time ? undefined : times[index]),
  );
  return { caseName: shared(runs.map((run) => run.caseName)), time, labels };
}

export function listed(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}
