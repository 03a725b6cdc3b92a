import { checkCellCount } from "./limits.ts";
import type { Cells } from "./mesh.ts";
import { SHAPES } from "./shapes.ts";
import type { SourceLocations } from "./source-location.ts";

/** Checks that the arrays, which may be a caller's own, describe cells with real nodes. */
export function validateCells(cells: Cells, locations: SourceLocations): void {
  const { dimension, nodes, cellShapes, cellNodeStart, cellNodes } = cells;
  const cellCount = cellShapes.length;
  if (dimension !== 2 && dimension !== 3) throw locations.mesh(`the dimension is ${dimension}. Give 2 or 3.`);
  if (cellCount === 0) throw locations.mesh("there are no cells. Give at least one.");
  checkCellCount(cellCount, locations.source);
  if (nodes.length % dimension !== 0) {
    throw locations.mesh(`nodes holds ${nodes.length} numbers. Give ${dimension} for each node.`);
  }
  if (
    cellNodeStart.length !== cellCount + 1 ||
    cellNodeStart[0] !== 0 ||
    cellNodeStart[cellCount] !== cellNodes.length
  ) {
    throw locations.mesh(
      `cellNodeStart must hold ${cellCount + 1} offsets, from 0 to the length of cellNodes.`,
    );
  }
  for (let cell = 0; cell < cellCount; cell++) {
    const shape = SHAPES[cellShapes[cell]];
    if (shape?.dimension !== dimension) {
      throw locations.cell(cell, `${shape?.name ?? cellShapes[cell]} is no shape of a ${dimension}D cell.`);
    }
    const count = cellNodeStart[cell + 1] - cellNodeStart[cell];
    if (count !== shape.corners.length) {
      throw locations.cell(
        cell,
        `a ${shape.name} needs ${shape.corners.length} nodes, but this has ${count}.`,
      );
    }
    validateNodes(cells, cell, locations);
  }
}

function validateNodes(
  { dimension, nodes, cellNodeStart, cellNodes }: Cells,
  cell: number,
  locations: SourceLocations,
): void {
  const nodeCount = nodes.length / dimension;
  for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++) {
    const node = cellNodes[at];
    if (!(Number.isInteger(node) && node >= 0 && node < nodeCount)) {
      throw locations.cell(cell, `node ${node} is missing. Nodes count from 0 to ${nodeCount - 1}.`);
    }
    for (let axis = 0; axis < dimension; axis++) {
      if (!Number.isFinite(nodes[node * dimension + axis])) {
        throw locations.cell(cell, `a corner is not finite: ${locations.corners(cell)}. Mend that node.`);
      }
    }
  }
}
