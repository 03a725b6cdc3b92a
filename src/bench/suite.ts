import { TenoError } from "../common/errors.ts";
import { formatCount } from "../common/format.ts";
import type { AdapterSummary } from "../engine/backend.ts";
import type { Bandwidth } from "./bandwidth.ts";
import type { Finish } from "./finish.ts";
import type { HostTime } from "./host-time.ts";
import { isolated } from "./isolated.ts";
import type { Measurement, Settings } from "./measure.ts";
import { defaultCells, describeRow, planRows, type RowSpec, type Selection } from "./plan.ts";
import { describePlatform, type Platform } from "./platform.ts";
import { STANDARD_STEP } from "./timing.ts";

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

export interface BenchReport extends Platform {
  /** The overrides that fix what a step is. */
  step: string[];
  host: HostTime | null;
  bandwidth: Bandwidth | null;
  repeats: number;
  rows: Row[];
  /** Rows that gave no valid figures. */
  failures: Failure[];
  warnings: string[];
}

/** How long a case steps before the rest of it is projected. */
const PROJECTION_SECONDS = 1;
const WIDEST_SPREAD = 0.1;
const LARGEST_CACHE_BYTES = 2 ** 27;

/** Measures one thing at a time, telling `onProgress` what comes next. */
export async function runBench(
  options: BenchOptions,
  onProgress: (text: string) => void,
): Promise<BenchReport> {
  const platform = await describePlatform(options);
  const { adapter, backend } = platform;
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
  const host = adapter && (await isolated("host"));
  return {
    ...platform,
    step: STANDARD_STEP,
    host,
    bandwidth,
    repeats,
    rows,
    failures,
    warnings: rows.flatMap((row) => doubtsAbout(row, adapter)),
  };
}

function doubtsAbout(row: Row, adapter: AdapterSummary | null): string[] {
  const { spread } = row.wallNsPerCellStep;
  const isCached = adapter?.software === false && row.deviceBytes < LARGEST_CACHE_BYTES;
  const doubts = [
    spread > WIDEST_SPREAD &&
      `its repeats spread by ${Math.round(100 * spread)}%, too widely to trust. Run it again on an idle machine`,
    isCached && "it may fit in the card's cache, and so run faster than a large mesh. Raise --cells",
  ];
  return doubts
    .filter(Boolean)
    .map((doubt) => `Warning: ${describeRow(row)}, ${formatCount(row.cells)} cells: ${doubt}.`);
}
