import { availableParallelism, cpus, release, totalmem } from "node:os";
import { InputError } from "../common/errors.ts";
import type { AdapterSummary } from "../engine/backend.ts";
import { parseTuning, type Tuning, tuningFor } from "../gpu/tuning.ts";
import { packageVersion } from "../node/files/package-info.ts";
import { isolated } from "./isolated.ts";

/** What a reader needs to repeat a measurement. The adapter's fields are null on the CPU back end. */
export interface Platform {
  version: string;
  date: string;
  machine: {
    cpu: string;
    cores: number;
    memoryBytes: number;
    platform: string;
    system: string;
    node: string;
  };
  backend: "gpu" | "cpu";
  adapter: AdapterSummary | null;
  api: string | null;
  driver: string | null;
  tuning: Tuning | null;
}

export async function describePlatform({
  backend,
  adapter,
}: {
  backend: "auto" | "gpu" | "cpu";
  adapter?: string;
}): Promise<Platform> {
  if (backend === "cpu" && adapter !== undefined)
    throw new InputError("--backend cpu uses no adapter. Leave out --adapter, or give --backend gpu.");
  const isRequired = backend === "gpu" || adapter !== undefined;
  const found = backend === "cpu" ? null : await isolated("adapter", adapter ?? null, isRequired);
  return {
    version: packageVersion(),
    date: new Date().toISOString(),
    machine: {
      cpu: cpus()[0]?.model.trim() ?? "unknown",
      cores: availableParallelism(),
      memoryBytes: totalmem(),
      platform: `${process.platform}-${process.arch}`,
      system: release(),
      node: process.versions.node,
    },
    backend: found ? "gpu" : "cpu",
    adapter: found?.adapter ?? null,
    api: found?.api ?? null,
    driver: found?.driver ?? null,
    tuning: found && tuningFor(found.adapter, parseTuning(process.env.TENO_TUNING)),
  };
}
