import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed } from "./drawing.ts";
import type { PlotFlags } from "./flags.ts";
import type { ReferenceOpener, Run } from "./run.ts";
import type { Series } from "./series.ts";

export async function drawHistories(
  runs: readonly Run[],
  flags: PlotFlags,
  openReference: ReferenceOpener,
): Promise<Drawing> {
  const wanted = [flags.against ?? (await defaultAxis(runs[0])), ...(flags.history ?? "").split(",")].map(
    (name) => name.trim(),
  );
  const seriesOf = async (run: Run, label: string): Promise<Series & { names: string[] }> => {
    const { file, names, columns } = await run.history(wanted);
    return { label, file, kind: "line", x: columns[0], columns: columns.slice(1), names };
  };
  const { caseName, labels } = captions(runs, [], flags);
  const series = await Promise.all(runs.map((run, index) => seriesOf(run, labels[index])));
  const [xName, ...names] = series[0].names;
  const spaced = (name: string): string =>
    name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll("_", " ");
  const fields = names.map((name) => ({ names: [name], label: spaced(name) }));
  return drawCharts(flags, openReference, {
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
  const { columns } = await run.history(["time"]);
  return columns[0].some((time) => time > 0) ? "time" : "step";
}
