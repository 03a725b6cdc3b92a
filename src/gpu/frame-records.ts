import type { Problem } from "../discretisation/problem.ts";
import { FrameWriter, frameLayout } from "../discretisation/side-frames.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";

/** The interleaved frames of some cells of one shape. */
export function frameRecords(problem: Problem, plan: CellPlan, cells: Int32Array): Uint32Array {
  const record = new Uint32Array(4 * frameLayout(plan).texels);
  const floats = new Float32Array(record.buffer);
  const table = new Uint32Array(record.length * wholeBlocks(cells.length));
  const writer = new FrameWriter(problem, plan);
  cells.forEach((cell, item) => {
    writer.write(cell, floats, 0);
    storeRecord(table, item, record);
  });
  return table;
}
