import { buildF64Operators } from "../../cpu/reconstruct/operator-writer.ts";
import {
  type OperatorBatch,
  type OperatorBlock,
  type OperatorContext,
  type OperatorSource,
  operatorWork,
} from "../../engine/layout/operator-blocks.ts";
import { buildRecords } from "../../gpu/operators/build-records.ts";
import { CellOperators } from "../../reconstruction/cell-operators.ts";

/** Returns a function that builds one batch after another on the calling thread. */
export function blockBuilder(context: OperatorContext): (batch: OperatorBatch) => OperatorBlock {
  const byKind: CellOperators[] = [];
  return (batch) => {
    const { plan, layout, slots } = batch;
    byKind[plan.kind] ??= new CellOperators(context.mesh, plan, context.rules);
    const operators = byKind[plan.kind];
    return layout && slots
      ? buildRecords(context, { ...batch, layout, slots }, operators)
      : buildF64Operators(context, batch, operators);
  };
}

/** A thread takes some tenths of a second to start and warm up, so it must get about a second of work. */
const WORK_PER_THREAD = 4e8;

/** A helper has its next batch in hand, so that it never waits for this thread. */
const BATCHES_IN_HAND = 3;
/** From this many threads on, feeding the others and uploading their results is work enough for this one. */
const FEWEST_TO_DELEGATE = 5;

/** Another thread that builds operators. It answers in the order in which it was asked. */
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
    const buildsHere = threads < FEWEST_TO_DELEGATE;
    const helpers = Array.from({ length: buildsHere ? threads - 1 : threads }, () => startHelper(context));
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
        ...Array.from({ length: BATCHES_IN_HAND }, () => helpers.map(({ build }) => drain(build))).flat(),
        // Letting the event loop turn keeps the helpers fed, and signals heard.
        buildsHere && drain((batch) => nextTurn().then(() => buildHere(batch))),
      ]);
    } finally {
      next = batches.length;
      await Promise.all(helpers.map(({ stop }) => stop()));
    }
  };
}
