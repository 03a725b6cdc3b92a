import type { Cells } from "../mesh.ts";

/** The same 2D cells, with one node wherever several have the same coordinates to the bit. */
export function welded<Given extends Cells>(cells: Given): Given {
  const words = new Int32Array(cells.nodes.buffer, cells.nodes.byteOffset, 2 * cells.nodes.length);
  const mask = 2 ** Math.ceil(Math.log2(cells.nodes.length + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const nodes = new Float64Array(cells.nodes.length);
  let count = 0;
  const cellNodes = cells.cellNodes.map((node) => {
    const [x, y] = [cells.nodes[2 * node], cells.nodes[2 * node + 1]];
    let hash = 0;
    for (let i = 0; i < 4; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[4 * node + i], 0x9e3779b1);
    let slot = (hash ^ (hash >>> 16)) & mask;
    while (table[slot] >= 0 && (nodes[2 * table[slot]] !== x || nodes[2 * table[slot] + 1] !== y))
      slot = (slot + 1) & mask;
    if (table[slot] >= 0) return table[slot];
    nodes[2 * count] = x;
    nodes[2 * count + 1] = y;
    table[slot] = count;
    return count++;
  });
  return { ...cells, nodes: nodes.slice(0, 2 * count), cellNodes };
}
