import { wholeDomain } from "../../discretisation/domain.ts";
import type { Problem } from "../../discretisation/problem.ts";
import type { GpuEngine } from "../../gpu/engine.ts";
import { HARDWARE_TUNING, parseTuning, type Tuning } from "../../gpu/tuning.ts";
import { nullDevice } from "../adapters/dawn.ts";
import { createEngine } from "./backends.ts";

/** Lends `use` the engine that a hardware GPU would get, on a device that does no work. */
export async function withDryEngine<T>(
  problem: Problem,
  tuning: Partial<Tuning>,
  use: (engine: GpuEngine) => Promise<T>,
): Promise<T> {
  const device = await nullDevice();
  try {
    const options = { ...HARDWARE_TUNING, ...parseTuning(process.env.TENO_TUNING), ...tuning, device };
    const { engine } = await createEngine(problem, wholeDomain(problem.mesh), options);
    return await use(engine as GpuEngine);
  } finally {
    device.destroy();
  }
}
