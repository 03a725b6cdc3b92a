import { parentPort, workerData } from "node:worker_threads";
import { blockBuilder } from "../solver/build-operators.ts";
import type { OperatorBatch } from "../solver/operator-blocks.ts";

const build = blockBuilder(workerData);

parentPort?.on("message", (batch: OperatorBatch) => {
  const block = build(batch);
  parentPort?.postMessage(block, [block.words.buffer as ArrayBuffer, block.values.buffer as ArrayBuffer]);
});
