import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed, type Surroundings } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
import type { Run } from "./run.ts";
import type { Series } from "./series.ts";

/** Columns of a boundary's surface file. In 2D a line runs along the faces that look up and back along the rest; in 3D each is a dot. */
export async function drawSurfaces(
  runs: readonly Run[],
  request: PlotRequest,
  surroundings: Surroundings,
): Promise<Drawing> {
  const wanted = [request.against ?? "x", ...(request.field ?? ["pressure"])];
  const seriesOf = async (run: Run, label: string): Promise<Series & { names: string[] }> => {
    const boundary = request.surface as string;
    const { file, names, columns } = await run.surface(boundary, wanted);
    const all = await run.surface(boundary);
    const sides = all.columns[all.names.indexOf("ny")].map((part) => (part > 0 ? -1 : 1));
    const order = [...sides.keys()].sort(
      (a, b) => sides[b] - sides[a] || sides[a] * (columns[0][a] - columns[0][b]),
    );
    const [x, ...values] = columns.map((column) => order.map((face) => column[face]));
    return { label, file, kind: all.names.includes("z") ? "scatter" : "cells", x, columns: values, names };
  };
  const { caseName, labels } = captions(runs, [], request);
  const series = await Promise.all(runs.map((run, index) => seriesOf(run, labels[index])));
  const [xName, ...names] = series[0].names;
  return drawCharts(request, surroundings, {
    kind: "surface",
    title: listed(caseName),
    xName,
    fields: names.map((name) => ({ names: [name], label: name.replaceAll("_", " ") })),
    series,
    notices: [],
    seriesOf,
  });
}
