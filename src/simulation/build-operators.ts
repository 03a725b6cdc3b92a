import { F64Writer } from "../cpu/operator-writer.ts";
import type { OperatorBatch, OperatorBlock, OperatorContext } from "../discretisation/operator-blocks.ts";
import { RecordWriter } from "../gpu/record-writer.ts";
import { CellOperators } from "../reconstruction/cell-operators.ts";

function markOutreach(
  { places, outreach }: OperatorContext,
  cell: number,
  { stencils }: CellOperators,
): void {
  if (!outreach) return;
  for (const { members } of stencils) {
    for (const member of members) {
      if (places[member] >= 0 && places[member] < outreach.ownedCount) continue;
      outreach.marks[member] = 1;
      outreach.marks[cell] = 1;
    }
  }
}

/** Returns a function that builds one batch after another on the calling thread. */
export function blockBuilder(context: OperatorContext): (batch: OperatorBatch) => OperatorBlock {
  const byShape: CellOperators[] = [];
  return ({ plan, layout, cells }) => {
    byShape[plan.shapeIndex] ??= new CellOperators(context.mesh, plan);
    const operators = byShape[plan.shapeIndex];
    const writer = layout
      ? new RecordWriter(context, layout, cells.length)
      : new F64Writer(context, plan, cells.length);
    let reducedCells = 0;
    cells.forEach((cell, index) => {
      operators.build(cell);
      if (operators.stencils[0].degree < plan.stencils[0].degree) reducedCells++;
      markOutreach(context, cell, operators);
      writer.write(index, cell, operators);
    });
    return { words: writer.words, values: writer.values, reducedCells };
  };
}
