import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed, type Surroundings } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
import type { Run } from "./run.ts";
import type { Series } from "./series.ts";

export async function drawHistories(
  runs: readonly Run[],
  request: PlotRequest,
  surroundings: Surroundings,
): Promise<Drawing> {
  const wanted = [request.against ?? (await defaultAxis(runs[0])), ...(request.history ?? [])];
  const seriesOf = async (run: Run, label: string): Promise<Series & { names: string[] }> => {
    const { file, names, columns } = await run.history(wanted);
    return {
      label,
      file,
      kind: run.isTable ? "cells" : "line",
      x: columns[0],
      columns: columns.slice(1),
      names,
    };
  };
  const { caseName, labels } = captions(runs, [], request);
  const series = await Promise.all(runs.map((run, index) => seriesOf(run, labels[index])));
  const [xName, ...names] = series[0].names;
  const spaced = (name: string): string =>
    name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll("_", " ");
  const fields = names.map((name) => ({ names: [name], label: spaced(name) }));
  return drawCharts(request, surroundings, {
    kind: "history",
    title: listed(caseName),
    xName,
    fields,
    series,
    notices: [],
    seriesOf,
  });
}

/** Time stands still in a steady run. */
async function defaultAxis(run: Run): Promise<string> {
  if (run.isTable) return (await run.history()).names[0];
  const { columns } = await run.history(["time"]);
  return columns[0].some((time) => time > 0) ? "time" : "step";
}
