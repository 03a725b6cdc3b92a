import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import { rowTexels, type Texel } from "../device/selection.ts";
import { interleaved } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Where the average of a side's cell is, and then the side's outflow. */
export function outflowTexels({ problem, chunks, cells }: Workspace, side: number): Texel[] {
  const texels = stateTexels(problem);
  const table = chunks.sideTables[chunks.tablesOf(side)].outflows;
  const first = interleaved(chunks.outflowRow(side), texels);
  return [
    ...rowTexels(cells.current, chunks.localIndexOf(side), texels),
    ...Array.from({ length: texels }, (_, texel) => ({ table, index: first + texel * BLOCK })),
  ];
}
