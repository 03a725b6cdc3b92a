export type { Norms } from "./analysis/norms.ts";
export type { CaseInput } from "./case/parse/schema.ts";
export {
  BreakdownError,
  DeviceError,
  DeviceLostError,
  InputError,
  OutputError,
  TenoError,
} from "./common/errors.ts";
export { compare, plot, sample } from "./node/results/library.ts";
export type { MeasureOptions, SampleOptions } from "./node/results/measure-options.ts";
export { type RunResults, readRun } from "./node/results/read-run.ts";
export { run } from "./node/run/run.ts";
export { Simulation } from "./node/simulation.ts";
export type { Fields } from "./physics/index.ts";
export type { PlotOptions, PlotReport } from "./plot/runs/plot-options.ts";
export type { AdvanceOptions, RunOptions, SimulationOptions } from "./simulation/options.ts";
export type { RunSnapshot, SimulationMesh } from "./simulation/results/run-snapshot.ts";
export type { Summary } from "./simulation/results/summary.ts";
export type { MeshInput } from "./simulation/setup/caller-mesh.ts";
export type { Progress } from "./simulation/stepping/progress.ts";
export { linearGrowthRate, type ParallelFlow } from "./verify/rayleigh.ts";
