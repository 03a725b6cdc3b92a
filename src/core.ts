export type { CaseInput } from "./case/parse/schema.ts";
export {
  BreakdownError,
  DeviceError,
  DeviceLostError,
  InputError,
  TenoError,
} from "./common/errors.ts";
export type { Fields } from "./physics/index.ts";
export type { AdvanceOptions, SimulationOptions } from "./simulation/options.ts";
export type { SimulationMesh } from "./simulation/results/run-snapshot.ts";
export type { MeshInput } from "./simulation/setup/caller-mesh.ts";
export { Simulation } from "./simulation/simulation.ts";
export type { Progress } from "./simulation/stepping/progress.ts";
