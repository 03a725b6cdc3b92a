import { parentPort, workerData } from "node:worker_threads";
import type { OperatorBatch } from "../../engine/layout/operator-blocks.ts";
import { blockBuilder } from "../../simulation/setup/operator-pool.ts";

const build = blockBuilder(workerData);

parentPort?.on("message", (batch: OperatorBatch) => {
  const block = build(batch);
  parentPort?.postMessage(block, [block.words.buffer as ArrayBuffer, block.values.buffer as ArrayBuffer]);
});
