// The commands that work on a run's files, as functions. Each loads its code at the first call, so that importing the package stays quick.

import type { Norms } from "../../analysis/norms.ts";
import { rethrowForLibrary } from "../../common/library-terms.ts";
import type { PlotOptions, PlotReport } from "../../plot/runs/plot-options.ts";
import type { MeasureOptions, SampleOptions } from "./measure-options.ts";

/** What `teno plot` does: draws a run, or several in one figure, and writes the file. */
export async function plot(
  folders: string | readonly string[],
  options: PlotOptions = {},
): Promise<PlotReport> {
  return (await import("../plot/plot.ts")).plotRuns([folders].flat(), options).catch(rethrowForLibrary);
}

/** What `teno compare` does: the norms of the difference between two runs on any two meshes, by field. */
export async function compare(
  a: string,
  b: string,
  options: MeasureOptions = {},
): Promise<Record<string, Norms>> {
  return (await import("./measure.ts")).compareRuns(a, b, options).catch(rethrowForLibrary);
}

/** What `teno sample` does: the columns `x`, `y`, `z` and one for each field, which has NaN outside the mesh. */
export async function sample(folder: string, options: SampleOptions): Promise<Record<string, Float64Array>> {
  return (await import("./measure.ts")).sampleRun(folder, options).catch(rethrowForLibrary);
}
