import { NoAdapterError, TenoError } from "../common/errors.ts";
import { acquireDevice } from "../node/adapters/dawn.ts";
import type { AcquiredDevice } from "../simulation/devices/devices.ts";
import { measureAdaptiveRun } from "./adaptive-run.ts";
import { type Bandwidth, measureBandwidth } from "./bandwidth.ts";
import { measureErrorRun } from "./error-run.ts";
import { measureFinish } from "./finish.ts";
import { measureHostTime } from "./host-time.ts";
import { measureRow } from "./measure.ts";

/** Several times the largest caches: 128 MiB on GPUs, and 96 MiB for a group of CPU cores. */
const SWEEP_BYTES = { hardware: 2 ** 29, software: 2 ** 28 };

const TASKS = {
  /** Null if there is none and none is `required`. */
  async adapter(
    name: string | null,
    required: boolean,
  ): Promise<Pick<AcquiredDevice, "adapter" | "api" | "driver"> | null> {
    try {
      const { adapter, api, driver, release } = await acquireDevice({ adapter: name ?? undefined });
      release();
      return { adapter, api, driver };
    } catch (error) {
      if (error instanceof NoAdapterError && !required) return null;
      throw error;
    }
  },
  async bandwidth(name: string): Promise<Bandwidth> {
    const { device, adapter, release } = await acquireDevice({ adapter: name });
    return measureBandwidth(device, SWEEP_BYTES[adapter.software ? "software" : "hardware"]).finally(release);
  },
  host: measureHostTime,
  row: measureRow,
  finish: measureFinish,
  errorRun: measureErrorRun,
  adaptiveRun: measureAdaptiveRun,
};

export type Tasks = typeof TASKS;
export type Reply = { result: unknown } | { message: string; exitCode: number };

async function answer(task: keyof Tasks, inputs: unknown[]): Promise<Reply> {
  try {
    return { result: await Reflect.apply(TASKS[task], undefined, inputs) };
  } catch (error) {
    if (error instanceof TenoError) return { message: error.message, exitCode: error.exitCode };
    return { message: String((error as Error).stack ?? error), exitCode: 1 };
  }
}

// Also ends a measurement whose parent was killed.
process.on("disconnect", () => process.exit());
const [task, ...inputs] = JSON.parse(process.argv[2]);
process.send?.(await answer(task, inputs));
