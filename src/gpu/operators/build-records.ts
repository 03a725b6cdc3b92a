import {
  markHalo,
  type OperatorBatch,
  type OperatorBlock,
  type OperatorContext,
} from "../../engine/layout/operator-blocks.ts";
import { BAND } from "../../engine/layout/record-layout.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { asStencilsSeeIt } from "../../mesh/periodic/mirrors.ts";
import type { CellOperators } from "../../reconstruction/cell-operators.ts";
import type { Extrapolation } from "../../reconstruction/fit/wall-constraint.ts";
import type { CellClass } from "../../reconstruction/sharing/classes.ts";
import { followRoute } from "../../reconstruction/stencils/traversal-tree.ts";
import { storeRecord, wholeBlocks } from "../tables/interleave.ts";
import { LinkWriter } from "./link-writer.ts";
import { RecordWriter } from "./record-writer.ts";

function findMembers(
  mesh: Mesh,
  shared: CellClass,
  cell: number,
  steps: Int32Array,
  members: Int32Array,
): void {
  const known = shared.members;
  followRoute(mesh, shared.route, cell, steps);
  for (let i = 0; i < members.length; i++) members[i] = known[i] < 0 ? known[i] : steps[known[i]];
}

/** The links of a batch's cells, and the records of those that have no class, in their order. */
export function buildRecords(
  context: OperatorContext,
  { cells, fitCount, layout, slots }: Required<OperatorBatch>,
  operators: CellOperators,
): OperatorBlock {
  const { classes } = context;
  const mesh = asStencilsSeeIt(context.mesh);
  const writer = new RecordWriter(layout);
  const linker = new LinkWriter(context, layout, cells.length);
  const { members } = writer;
  const words = new Uint32Array(writer.record.length * wholeBlocks(fitCount));
  let steps = new Int32Array(0);
  const extrapolations: Extrapolation[] = [];
  let reducedCells = 0;
  for (let index = 0, fitted = 0; index < cells.length; index++) {
    const cell = cells[index];
    const shared = classes && classes.classOf[cell] >= 0 ? classes.classes[classes.classOf[cell]] : undefined;
    if (shared) {
      if (steps.length < shared.route.length) steps = new Int32Array(shared.route.length);
      findMembers(mesh, shared, cell, steps, members);
      for (const { sources, ...rest } of shared.extrapolations)
        extrapolations.push({ ...rest, cell, sources: sources.map((step) => steps[step]) });
    } else {
      operators.build(cell);
      writer.write(operators);
      storeRecord(words, fitted++, writer.record, BAND);
      extrapolations.push(...operators.extrapolations);
    }
    const { isReduced, missingStencils } = shared ?? operators;
    if (isReduced) reducedCells++;
    markHalo(context, cell, members);
    linker.write(index, cell, members, missingStencils, slots[index]);
  }
  return { words, values: new Float64Array(0), links: linker.links, reducedCells, extrapolations };
}
