import { setImmediate } from "node:timers/promises";
import { parseTuning } from "../gpu/tuning.ts";
import type { Host } from "../simulation/host.ts";
import { loadCase } from "./case/case-file.ts";
import { readEarlierRun } from "./case/earlier-run.ts";
import { readMeshFile } from "./case/mesh-file.ts";
import { requireMemory } from "./engines/memory.ts";
import { threadedSource } from "./engines/operator-source.ts";

/** Case and mesh files, shipped cases, Dawn and worker threads. */
export const NODE_HOST: Host = {
  loadCase,
  readMesh: readMeshFile,
  readEarlierRun,
  acquireDevice: async (options) =>
    (await import("./adapters/dawn.ts")).acquireDevice({ ...options, reuses: true }),
  operatorSource: threadedSource,
  requireMemory,
  tuning: () => parseTuning(process.env.TENO_TUNING),
  async nextTurn() {
    // The first turn may only finish the loop's present round; the second is sure to poll.
    await setImmediate();
    await setImmediate();
  },
};
