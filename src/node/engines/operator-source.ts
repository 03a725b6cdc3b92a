import { on } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { OperatorContext, OperatorSource } from "../../engine/layout/operator-blocks.ts";
import { type Helper, pooledSource } from "../../simulation/setup/operator-pool.ts";
import { packagePath } from "../files/package-info.ts";

const WORKER = packagePath("dist/src/node/engines/operator-worker.js");

function startHelper(context: OperatorContext): Helper {
  const worker = new Worker(WORKER, { workerData: context, execArgv: [] });
  const replies = on(worker, "message");
  return {
    async build(batch) {
      worker.postMessage(batch);
      return (await replies.next()).value[0];
    },
    stop: () => worker.terminate(),
  };
}

/** Builds operators on this thread and on worker threads, one per core. */
export function threadedSource(signal?: AbortSignal, cores = availableParallelism()): OperatorSource {
  return pooledSource({ cores, signal, startHelper, nextTurn: () => setImmediate() });
}
