import type { Backend } from "../../engine/backend.ts";
import type { Domain } from "../../engine/domain.ts";
import type { EngineBackend } from "../../engine/engine-backend.ts";
import type { GpuEngine } from "../../gpu/engine.ts";
import { HARDWARE_TUNING, parseTuning, type Tuning } from "../../gpu/tuning.ts";
import type { Problem } from "../../scheme/problem.ts";
import { type BackendOptions, openBackend, openEngine } from "../../simulation/devices/backends.ts";
import { nullDevice } from "../adapters/dawn.ts";
import { NODE_HOST } from "../host.ts";

export type { BackendFactory } from "../../simulation/devices/backends.ts";

export function createEngine(
  problem: Problem,
  domain: Domain,
  options: BackendOptions,
): ReturnType<typeof openEngine> {
  return openEngine(NODE_HOST, problem, domain, options);
}

export function createBackend(problem: Problem, options: BackendOptions = {}): Promise<Backend> {
  return openBackend(NODE_HOST, problem, options);
}

/** Lends `use` the engine that a hardware GPU would get, on a device that does no work. */
export async function withDryEngine<T>(
  problem: Problem,
  tuning: Partial<Tuning>,
  use: (engine: GpuEngine) => Promise<T>,
): Promise<T> {
  const device = await nullDevice();
  try {
    const options = { ...HARDWARE_TUNING, ...parseTuning(process.env.TENO_TUNING), ...tuning, device };
    const { engine } = (await createBackend(problem, options)) as EngineBackend<GpuEngine>;
    return await use(engine);
  } finally {
    device.destroy();
  }
}
