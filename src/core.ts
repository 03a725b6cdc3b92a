export type { CaseInput } from "./case/schema.ts";
export {
  BreakdownError,
  DeviceError,
  DeviceLostError,
  InputError,
  TenoError,
} from "./common/errors.ts";
export type { Fields } from "./physics/index.ts";
export type { MeshInput } from "./simulation/caller-mesh.ts";
export type { AdvanceOptions, SimulationOptions } from "./simulation/options.ts";
export type { Progress } from "./simulation/progress.ts";
export { Simulation } from "./simulation/simulation.ts";
