import { NoAdapterError } from "../../common/errors.ts";
import { createCpuEngine } from "../../cpu/engine.ts";
import type { Backend } from "../../discretisation/backend.ts";
import { type Domain, wholeDomain } from "../../discretisation/domain.ts";
import type { Engine } from "../../discretisation/engine.ts";
import { EngineBackend } from "../../discretisation/engine-backend.ts";
import type { OperatorSource, Outreach } from "../../discretisation/operator-blocks.ts";
import type { Problem } from "../../discretisation/problem.ts";
import { GpuBackend } from "../../gpu/backend.ts";
import { createGpuEngine, GpuEngine, type GpuOptions } from "../../gpu/engine.ts";
import { estimateDeviceBytes } from "../../simulation/estimate.ts";
import { isSoftwareName, usesHostMemory } from "../adapters/choice.ts";
import { type AcquiredDevice, acquireDevice, type DeviceOptions } from "../adapters/dawn.ts";
import { requireMemory } from "./memory.ts";
import { threadedSource } from "./operator-source.ts";

export interface BackendOptions
  extends DeviceOptions,
    Pick<GpuOptions, "storage" | "mostChunkBytes" | "skipsUniformCells"> {
  backend?: "auto" | "gpu" | "cpu";
  /** The caller's own, which stays alive. */
  device?: GPUDevice;
  signal?: AbortSignal;
  /** For the set-up; all of them by default. */
  cores?: number;
  /** How many ranks share this machine's memory. */
  localRanks?: number;
  outreach?: Outreach;
}

export type BackendFactory = (problem: Problem, options: BackendOptions) => Promise<Backend>;

function borrow(device: GPUDevice): AcquiredDevice {
  const { device: model, description, vendor, isFallbackAdapter } = device.adapterInfo ?? {};
  const name = model || description || "the caller's device";
  const adapter = { name, software: isFallbackAdapter === true || isSoftwareName(`${model} ${description}`) };
  return {
    device,
    adapter,
    usesHostMemory: usesHostMemory({ ...adapter, vendor }),
    notices: [],
    release: () => {},
  };
}

async function findDevice(options: BackendOptions): Promise<AcquiredDevice | undefined> {
  if (options.backend === "cpu") return undefined;
  if (options.device) return borrow(options.device);
  try {
    return await acquireDevice({ ...options, reuses: true });
  } catch (error) {
    if (error instanceof NoAdapterError && options.backend !== "gpu" && !options.adapter) return undefined;
    throw error;
  }
}

/** An engine for one domain, and what the user should hear about the choice. */
export async function createEngine(
  problem: Problem,
  domain: Domain,
  options: BackendOptions,
): Promise<{ engine: Engine; notices: string[] }> {
  const threaded = threadedSource(options.signal, options.cores);
  const source: OperatorSource = (context, ...rest) =>
    threaded({ ...context, outreach: options.outreach }, ...rest);
  const share = ((options.localRanks ?? 1) * domain.ownedCount) / problem.mesh.cellCount;
  const found = await findDevice(options);
  if (!found) {
    requireMemory(share * estimateDeviceBytes(problem, "cpu"));
    const notices =
      options.backend === "cpu" ? [] : ["There is no WebGPU adapter here, so the slower CPU back end runs."];
    return { engine: await createCpuEngine(problem, domain, source), notices };
  }
  try {
    if (found.usesHostMemory) requireMemory(share * estimateDeviceBytes(problem));
    return {
      engine: await createGpuEngine(problem, domain, source, { ...options, ...found }),
      notices: found.notices,
    };
  } catch (error) {
    found.release();
    throw error;
  }
}

export async function createBackend(problem: Problem, options: BackendOptions = {}): Promise<Backend> {
  const { engine, notices } = await createEngine(problem, wholeDomain(problem.mesh), options);
  return engine instanceof GpuEngine
    ? new GpuBackend(problem, engine, notices)
    : new EngineBackend(problem, engine, notices);
}
