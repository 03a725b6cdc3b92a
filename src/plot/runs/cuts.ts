import { defaultQuantity, labelOf, namesOf, quantityValues } from "../../analysis/quantities.ts";
import type { Range } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import type { Cells } from "../../mesh/mesh.ts";
import { type Cut, lineCut, radialCut, radialScatter } from "../cuts.ts";
import { boundsOf, middleOf } from "../ranges.ts";
import { AXIS_NAMES } from "../section.ts";
import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed, loadSnapshots, type Surroundings, timeNotices } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
import type { Loaded, Run } from "./run.ts";
import type { Series } from "./series.ts";

export async function drawCuts(
  runs: readonly Run[],
  request: PlotRequest,
  surroundings: Surroundings,
): Promise<Drawing> {
  const loaded = await loadSnapshots(runs, request.time);
  const first = loaded[0].snapshot;
  const fields = request.field ?? [defaultQuantity(first)];
  const { cutThrough, location } = cutter(first.mesh, request);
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
      throw new InputError(`The line misses ${file}, which has ${extent.join(", ")}. Move --line.`);
    }
    const columns = fields.map((field) => cut.sample(quantityValues(snapshot, field, file)));
    const kind = scatter ? "scatter" : "cells";
    return { label, file, time: snapshot.time, kind, xName: cut.name, x: cut.positions, columns };
  };
  const { caseName, time, labels } = captions(runs, loaded, request);
  const series = loaded.map((run, index) => cutSeries(run, labels[index], request.scatter));
  const notices = timeNotices(loaded, request.time);
  return drawCharts(request, surroundings, {
    kind: request.line === undefined ? "radial" : "line",
    title: listed(caseName, time, location),
    xName: series[0].xName,
    fields: fields.map((field) => ({ names: namesOf(field), label: labelOf(field) })),
    series,
    notices,
    seriesOf: async (run, label) => {
      const references = await loadSnapshots([run], first.time);
      notices.push(...timeNotices(references, first.time));
      return cutSeries(references[0], label);
    },
  });
}

/** The first run's mesh settles where the cut lies, so that all runs are cut in the same place. */
function cutter(
  first: Cells,
  request: PlotRequest,
): { cutThrough(mesh: Cells, scatter: boolean): Cut; location: string } {
  const bounds = boundsOf(first.nodes, first.dimension);
  const text = (point: number[]): string => `(${point.join(", ")})`;
  if (request.line === undefined) {
    const centre = Array.isArray(request.radial) ? request.radial : bounds.map(middleOf);
    if (centre.length !== first.dimension)
      throw new InputError(
        `The run is ${first.dimension}D. Give --radial a centre of ${first.dimension} coordinates.`,
      );
    return {
      cutThrough: (mesh, scatter) => (scatter ? radialScatter : radialCut)(mesh, centre),
      location: `about ${text(centre)}`,
    };
  }
  const [from, to] = endsOf(request.line, bounds);
  const fixed = from.flatMap((value, axis) => (value === to[axis] ? [`${AXIS_NAMES[axis]} = ${value}`] : []));
  const location =
    fixed.length === first.dimension - 1 ? listed(...fixed) : `from ${text(from)} to ${text(to)}`;
  return { cutThrough: (mesh) => lineCut(mesh, from, to), location };
}

/** The ends of a line. One along an axis spans `bounds`, through their middle unless told where. */
function endsOf(line: NonNullable<PlotRequest["line"]>, bounds: Range[]): number[][] {
  const dimension = bounds.length;
  const fault = new InputError(
    `Cannot use that --line: for a ${dimension}D run, give an axis, a position on ${dimension === 2 ? "x or y" : "two axes"}, or two different points of ${dimension} coordinates.`,
  );
  if (typeof line !== "string" && "from" in line) {
    const ends = [line.from, line.to];
    if (ends.some((end) => end.length !== dimension) || `${line.from}` === `${line.to}`) throw fault;
    return ends;
  }
  const { along, x, y, z } = typeof line === "string" ? { along: line } : line;
  const fixed = [x, y, z];
  const free = [...bounds.keys()].filter((axis) => fixed[axis] === undefined);
  const running = along ? AXIS_NAMES.indexOf(along) : free.length === 1 ? free[0] : -1;
  if (!free.includes(running) || fixed[dimension] !== undefined) throw fault;
  return [0, 1].map((end) =>
    bounds.map((range, axis) => (axis === running ? range[end] : (fixed[axis] ?? middleOf(range)))),
  );
}
