import { buildF64Operators } from "../cpu/operator-writer.ts";
import type { OperatorBatch, OperatorBlock, OperatorContext } from "../discretisation/operator-blocks.ts";
import { buildRecords } from "../gpu/build-records.ts";
import { CellOperators } from "../reconstruction/cell-operators.ts";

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
