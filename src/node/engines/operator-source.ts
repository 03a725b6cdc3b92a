import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import {
  type OperatorBatch,
  type OperatorSource,
  operatorWork,
} from "../../discretisation/operator-blocks.ts";
import { blockBuilder } from "../../simulation/build-operators.ts";

/** A thread takes some tenths of a second to start and warm up, so it must get about a second of work. */
const WORK_PER_THREAD = 4e8;

/** Workers run compiled code, also when this module runs from its source in a test. */
const WORKER = new URL(
  import.meta.url.endsWith(".ts")
    ? "../../../dist/src/node/engines/operator-worker.js"
    : "./operator-worker.js",
  import.meta.url,
);

/** Builds operators on this thread and on worker threads, one per core. */
export function threadedSource(signal?: AbortSignal, cores = availableParallelism()): OperatorSource {
  return async (context, batches, consume) => {
    const work = batches.reduce((sum, { plan, fitCount }) => sum + fitCount * operatorWork(plan), 0);
    const threads = Math.max(1, Math.min(cores, Math.floor(work / WORK_PER_THREAD)));
    const workers = Array.from(
      { length: threads - 1 },
      () => new Worker(WORKER, { workerData: context, execArgv: [] }),
    );
    let next = 0;
    const drain = async (
      build: (batch: OperatorBatch) => Promise<Parameters<typeof consume>[0]>,
    ): Promise<void> => {
      while (next < batches.length) {
        signal?.throwIfAborted();
        const index = next++;
        await consume(await build(batches[index]), index);
      }
    };
    const buildHere = blockBuilder(context);
    try {
      await Promise.all([
        ...workers.map((worker) =>
          drain(async (batch) => {
            worker.postMessage(batch);
            return (await once(worker, "message"))[0];
          }),
        ),
        // Letting the event loop turn keeps the workers fed, and signals heard.
        drain((batch) => setImmediate().then(() => buildHere(batch))),
      ]);
    } finally {
      next = batches.length;
      await Promise.all(workers.map((worker) => worker.terminate()));
    }
  };
}
