import { defaultQuantity, labelOf, namesOf, quantityValues } from "../../analysis/quantities.ts";
import { InputError } from "../../common/errors.ts";
import type { Cells } from "../../mesh/mesh.ts";
import { type Cut, lineCut, radialCut, radialScatter } from "../cuts.ts";
import { boundsOf, middleOf } from "../ranges.ts";
import { AXIS_NAMES } from "../section.ts";
import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed, loadSnapshots, timeNotices } from "./drawing.ts";
import type { PlotFlags } from "./flags.ts";
import { badOption, parseCentre, parseFields, parseLine, parseTime } from "./options.ts";
import type { Loaded, ReferenceOpener, Run } from "./run.ts";
import type { Series } from "./series.ts";

export async function drawCuts(
  runs: readonly Run[],
  flags: PlotFlags,
  openReference: ReferenceOpener,
): Promise<Drawing> {
  const asked = parseFields(flags.field);
  const loaded = await loadSnapshots(runs, parseTime(flags.time));
  const first = loaded[0].snapshot;
  const fields = asked ?? [defaultQuantity(first)];
  const { cutThrough, location } = cutter(first.mesh, flags);
  const cutSeries = (
    { snapshot, file }: Loaded,
    label: string,
    scatter = false,
  ): Series & { xName: string } => {
    const cut =
      snapshot.mesh.dimension === first.mesh.dimension ? cutThrough(snapshot.mesh, scatter) : undefined;
    if (!cut)
      throw new InputError(
        `${file} and ${loaded[0].file} differ in dimension. Save one's cut with --csv, and give that as --reference.`,
      );
    if (cut.positions.length === 0) {
      const extent = boundsOf(snapshot.mesh.nodes, snapshot.mesh.dimension).map(
        (range, axis) => `${AXIS_NAMES[axis]} from ${range.join(" to ")}`,
      );
      throw badOption("line", flags.line ?? "", `a line that meets ${file}, which has ${extent.join(", ")}`);
    }
    const columns = fields.map((field) => cut.sample(quantityValues(snapshot, field, file)));
    const kind = scatter ? "scatter" : "cells";
    return { label, file, time: snapshot.time, kind, xName: cut.name, x: cut.positions, columns };
  };
  const { caseName, time, labels } = captions(runs, loaded, flags);
  const series = loaded.map((run, index) => cutSeries(run, labels[index], flags.scatter));
  const notices = timeNotices(loaded, flags);
  return drawCharts(flags, openReference, {
    kind: flags.line === undefined ? "radial" : "line",
    title: listed(caseName, time, location),
    xName: series[0].xName,
    fields: fields.map((field) => ({ names: namesOf(field), label: labelOf(field) })),
    series,
    notices,
    seriesOf: async (run, label) => {
      const references = await loadSnapshots([run], first.time);
      notices.push(...timeNotices(references, { time: String(first.time) }));
      return cutSeries(references[0], label);
    },
  });
}

/** The first run's mesh settles where the cut lies, so that all runs are cut in the same place. */
function cutter(
  first: Cells,
  flags: PlotFlags,
): { cutThrough(mesh: Cells, scatter: boolean): Cut; location: string } {
  const bounds = boundsOf(first.nodes, first.dimension);
  const text = (point: number[]): string => `(${point.join(", ")})`;
  if (flags.line === undefined) {
    const centre =
      typeof flags.radial === "string" ? parseCentre(flags.radial, first.dimension) : bounds.map(middleOf);
    return {
      cutThrough: (mesh, scatter) => (scatter ? radialScatter : radialCut)(mesh, centre),
      location: `about ${text(centre)}`,
    };
  }
  const [from, to] = parseLine(flags.line, bounds);
  const fixed = from.flatMap((value, axis) => (value === to[axis] ? [`${AXIS_NAMES[axis]} = ${value}`] : []));
  const location =
    fixed.length === first.dimension - 1 ? listed(...fixed) : `from ${text(from)} to ${text(to)}`;
  return { cutThrough: (mesh) => lineCut(mesh, from, to), location };
}
