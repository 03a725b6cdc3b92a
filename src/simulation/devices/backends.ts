import { AdaptiveBackend } from "../../adapt/backend.ts";
import { InputError, NoAdapterError } from "../../common/errors.ts";
import { CpuGridEngine } from "../../cpu/adapt/engine.ts";
import { createCpuEngine } from "../../cpu/engine.ts";
import { cpuBytes } from "../../cpu/reconstruct/operator-writer.ts";
import type { Backend } from "../../engine/backend.ts";
import { type Domain, wholeDomain } from "../../engine/domain.ts";
import type { Engine } from "../../engine/engine.ts";
import { EngineBackend } from "../../engine/engine-backend.ts";
import { unrolled, withPeriodicGhosts } from "../../engine/ghosts/periodic.ts";
import { bytesForMesh } from "../../engine/layout/memory.ts";
import type { HaloMask, OperatorSource } from "../../engine/layout/operator-blocks.ts";
import { GpuGridEngine } from "../../gpu/adapt/engine.ts";
import { GpuBackend } from "../../gpu/backend.ts";
import { createGpuEngine, GpuEngine } from "../../gpu/engine.ts";
import { gpuBytesForMesh } from "../../gpu/estimate.ts";
import { sharedRecords } from "../../gpu/operators/shared-records.ts";
import type { Tuning } from "../../gpu/tuning.ts";
import type { AdaptiveProblem, Problem } from "../../scheme/problem.ts";
import { isAdaptive } from "../../scheme/problem.ts";
import type { Host } from "../host.ts";
import type { SimulationOptions } from "../options.ts";
import { type AcquiredDevice, borrow, type DeviceOptions } from "./devices.ts";

export interface BackendOptions extends DeviceOptions, Partial<Tuning> {
  backend?: "auto" | "gpu" | "cpu";
  /** The caller's own, which stays alive. */
  device?: GPUDevice;
  signal?: AbortSignal;
  /** For the set-up; all of them by default. */
  cores?: number;
  /** How many ranks share this machine's memory. */
  localRanks?: number;
  haloMask?: HaloMask;
}

export type BackendFactory = (problem: Problem, options: BackendOptions) => Promise<Backend>;

export function backendOptions({ backend, adapter, device, signal }: SimulationOptions): BackendOptions {
  return { backend, adapter, device: device as GPUDevice | undefined, signal };
}

async function findDevice(host: Host, options: BackendOptions): Promise<AcquiredDevice | undefined> {
  if (options.backend === "cpu") return undefined;
  if (options.device) return borrow(options.device);
  try {
    return await host.acquireDevice(options);
  } catch (error) {
    if (error instanceof NoAdapterError && options.backend !== "gpu" && !options.adapter) return undefined;
    throw error;
  }
}

const fallbackNotices = ({ backend }: BackendOptions): string[] =>
  backend === "cpu" ? [] : ["There is no WebGPU adapter here, so the slower CPU back end runs."];

/** An engine for one domain, and what the user should hear about the choice. */
export async function openEngine(
  host: Host,
  problem: Problem,
  domain: Domain,
  options: BackendOptions,
): Promise<{ engine: Engine; notices: string[] }> {
  const [solved, held, build] = withPeriodicGhosts(
    problem,
    domain,
    host.operatorSource(options.signal, options.cores),
  );
  const source: OperatorSource = (context, ...rest) =>
    build({ ...context, haloMask: options.haloMask }, ...rest);
  const fraction = ((options.localRanks ?? 1) * domain.ownedCount) / problem.mesh.cellCount;
  const found = await findDevice(host, options);
  if (!found) {
    host.requireMemory?.(fraction * bytesForMesh(problem, cpuBytes));
    return { engine: await createCpuEngine(solved, held, source), notices: fallbackNotices(options) };
  }
  try {
    if (problem.precisionFault) throw new InputError(problem.precisionFault);
    const shared = sharedRecords(solved);
    if (found.usesHostMemory) host.requireMemory?.(fraction * gpuBytesForMesh(problem, shared));

    return {
      engine: await createGpuEngine(solved, held, source, {
        ...host.tuning?.(),
        ...options,
        ...found,
        shared,
      }),
      notices: found.notices,
    };
  } catch (error) {
    found.release();
    throw error;
  }
}

async function openAdaptive(host: Host, problem: AdaptiveProblem, options: BackendOptions): Promise<Backend> {
  const found = await findDevice(host, options);
  if (!found) return new AdaptiveBackend(problem, CpuGridEngine.onRoots(problem), fallbackNotices(options));
  try {
    if (problem.precisionFault) throw new InputError(problem.precisionFault);
    const engine = await GpuGridEngine.onRoots(problem, { ...host.tuning?.(), ...options, ...found });
    return new AdaptiveBackend(problem, engine, found.notices);
  } catch (error) {
    found.release();
    throw error;
  }
}

export async function openBackend(host: Host, problem: Problem, options: BackendOptions): Promise<Backend> {
  if (isAdaptive(problem)) return openAdaptive(host, problem, options);
  const { engine, notices } = await openEngine(host, problem, wholeDomain(problem.mesh), options);
  return engine instanceof GpuEngine
    ? new GpuBackend(problem, engine, notices)
    : new EngineBackend(problem, engine, notices);
}

/** What the GPU back end would allocate. */
export function estimateDeviceBytes(problem: Problem): number {
  return gpuBytesForMesh(problem, sharedRecords(unrolled(problem).problem));
}
