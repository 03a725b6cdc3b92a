import {
  type OperatorBatch,
  type OperatorBlock,
  type OperatorContext,
  type OperatorSource,
  operatorWork,
} from "../discretisation/operator-blocks.ts";
import { blockBuilder } from "./build-operators.ts";

/** A thread takes some tenths of a second to start and warm up, so it must get about a second of work. */
const WORK_PER_THREAD = 4e8;

/** Another thread that builds operators. */
export interface Helper {
  build(batch: OperatorBatch): Promise<OperatorBlock>;
  stop(): unknown;
}

interface Pool {
  cores: number;
  signal?: AbortSignal;
  startHelper(context: OperatorContext): Helper;
  nextTurn(): Promise<unknown>;
}

/** Builds operators on this thread and on helpers, one per core. */
export function pooledSource({ cores, signal, startHelper, nextTurn }: Pool): OperatorSource {
  return async (context, batches, consume) => {
    const work = batches.reduce((sum, { plan, fitCount }) => sum + fitCount * operatorWork(plan), 0);
    const threads = Math.max(1, Math.min(cores, Math.floor(work / WORK_PER_THREAD)));
    const helpers = Array.from({ length: threads - 1 }, () => startHelper(context));
    let next = 0;
    const drain = async (build: Helper["build"]): Promise<void> => {
      while (next < batches.length) {
        signal?.throwIfAborted();
        const index = next++;
        await consume(await build(batches[index]), index);
      }
    };
    const buildHere = blockBuilder(context);
    try {
      await Promise.all([
        ...helpers.map(({ build }) => drain(build)),
        // Letting the event loop turn keeps the helpers fed, and signals heard.
        drain((batch) => nextTurn().then(() => buildHere(batch))),
      ]);
    } finally {
      next = batches.length;
      await Promise.all(helpers.map(({ stop }) => stop()));
    }
  };
}
