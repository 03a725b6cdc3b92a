export type { CaseInput } from "./case/schema.ts";
export type { Fields } from "./case/units.ts";
export {
  BreakdownError,
  DeviceError,
  DeviceLostError,
  InputError,
  OutputError,
  TenoError,
} from "./errors.ts";
export type { MeshInput } from "./run/caller-mesh.ts";
export type { AdvanceOptions, RunOptions, SimulationOptions } from "./run/options.ts";
export type { Progress } from "./run/progress.ts";
export { run } from "./run/run.ts";
export { Simulation } from "./run/simulation.ts";
export type { Summary } from "./run/summary.ts";
