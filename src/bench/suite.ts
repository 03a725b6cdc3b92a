import { availableParallelism, cpus } from "node:os";
import { InputError, TenoError } from "../common/errors.ts";
import type { AdapterSummary } from "../discretisation/backend.ts";
import { packageVersion } from "../node/files/package-info.ts";
import type { Bandwidth } from "./bandwidth.ts";
import type { Finish } from "./finish.ts";
import { isolated } from "./isolated.ts";
import type { Measurement, Settings } from "./measure.ts";
import { defaultCells, planRows, type RowSpec, type Selection } from "./plan.ts";

export interface BenchOptions extends Selection, Omit<Settings, "backend"> {
  backend: "auto" | "gpu" | "cpu";
  bandwidth: boolean;
  finish: "project" | "run" | "skip";
}

export interface Row extends Measurement {
  /** `bytesPerSecond` over the adapter's streaming read bandwidth. */
  bandwidthShare: number | null;
  finish: Finish | null;
}

export interface Failure extends RowSpec {
  error: string;
  exitCode: number;
}

export interface BenchReport {
  version: string;
  machine: { cpu: string; cores: number; platform: string; node: string };
  backend: "gpu" | "cpu";
  adapter: AdapterSummary | null;
  bandwidth: Bandwidth | null;
  repeats: number;
  rows: Row[];
  /** Rows that gave no valid figures. */
  failures: Failure[];
}

/** How long a case steps before the rest of it is projected. */
const PROJECTION_SECONDS = 1;

export function describeRow({ case: name, scheme, order, variables, pattern }: RowSpec): string {
  return `${name}, ${scheme.toUpperCase()}${order}, ${variables}${pattern === "tiled" ? ", tiled" : ""}`;
}

/** Measures one thing at a time, telling `onProgress` what comes next. */
export async function runBench(
  options: BenchOptions,
  onProgress: (text: string) => void,
): Promise<BenchReport> {
  const adapter = await findAdapter(options);
  const backend = adapter ? "gpu" : "cpu";
  if (!adapter && options.backend === "auto")
    onProgress("There is no WebGPU adapter, so this times the CPU back end.");

  let bandwidth: Bandwidth | null = null;
  if (adapter && options.bandwidth) {
    onProgress(`Streaming bandwidth of ${adapter.name}`);
    bandwidth = await isolated("bandwidth", adapter.name);
  }

  const { repeats, steps } = options;
  const settings: Settings = { backend, adapter: adapter?.name, repeats, steps };
  const steppingSeconds = options.finish === "run" ? null : PROJECTION_SECONDS;
  const specs = planRows(options, defaultCells(adapter));
  const rows: Row[] = [];
  const failures: Failure[] = [];
  for (const [index, spec] of specs.entries()) {
    onProgress(
      `${index + 1}/${specs.length}  ${describeRow(spec)}, about ${spec.cells.toLocaleString("en-US")} cells`,
    );
    try {
      const row = await isolated("row", spec, settings);
      const finish =
        options.finish === "skip" ? null : await isolated("finish", spec, settings, steppingSeconds);
      const bandwidthShare =
        bandwidth && row.bytesPerSecond && row.bytesPerSecond / bandwidth.bytesPerSecond.median;
      rows.push({ ...row, bandwidthShare, finish });
    } catch (error) {
      if (!(error instanceof TenoError)) throw error;
      failures.push({ ...spec, error: error.message, exitCode: error.exitCode });
    }
  }
  return {
    version: packageVersion(),
    machine: machine(),
    backend,
    adapter,
    bandwidth,
    repeats,
    rows,
    failures,
  };
}

async function findAdapter({ backend, adapter }: BenchOptions): Promise<AdapterSummary | null> {
  if (backend !== "cpu")
    return isolated("adapter", adapter ?? null, backend === "gpu" || adapter !== undefined);
  if (adapter !== undefined)
    throw new InputError("--backend cpu uses no adapter. Leave out --adapter, or give --backend gpu.");
  return null;
}

function machine(): BenchReport["machine"] {
  return {
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    platform: `${process.platform}-${process.arch}`,
    node: process.versions.node,
  };
}
