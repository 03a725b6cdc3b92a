import type { EarlierState } from "../case/initial/earlier-state.ts";
import type { Case, CaseInput } from "../case/parse/schema.ts";
import type { OperatorSource } from "../engine/layout/operator-blocks.ts";
import type { Tuning } from "../gpu/tuning.ts";
import type { RawMesh } from "../mesh/mesh.ts";
import type { AcquiredDevice, DeviceOptions } from "./devices/devices.ts";
import type { LoadOptions } from "./setup/case-input.ts";

/** All that a simulation asks of the platform it runs on. */
export interface Host {
  /** The checked case, with its overrides applied. What a string stands for is the host's choice. */
  loadCase(input: string | CaseInput, options: LoadOptions): Promise<Case>;
  /** The mesh that a case names as `mesh.file`. */
  readMesh(file: string): Promise<RawMesh>;
  /** The last state of the run that a case names as `initial.from`. Left out where there are no folders. */
  readEarlierRun?(path: string): Promise<EarlierState>;
  /** Rejects with `NoAdapterError` where there is no WebGPU, so that the CPU back end may stand in. */
  acquireDevice(options: DeviceOptions): Promise<AcquiredDevice>;
  /** What a developer has asked of the kernels in place of their defaults. */
  tuning?(): Partial<Tuning>;
  /** What builds the operators, on no more than `cores` threads. */
  operatorSource(signal?: AbortSignal, cores?: number): OperatorSource;
  /** Throws a `DeviceError` if the machine lacks this much memory. Left out where that cannot be known. */
  requireMemory?(bytes: number): void;
  /** Resolves once waiting timers, signals and input have been heard. */
  nextTurn(): Promise<void>;
}
