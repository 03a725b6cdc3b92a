import { SHAPE_INDEX, SHAPES } from "../../../src/mesh/shapes.ts";

/** Positively oriented cells that fill a square or cube, whose corners are numbered with x fastest. */
// biome-ignore format: one row per shape
const FILLINGS = {
  tri: [[0, 1, 3], [0, 3, 2]],
  quad: [[0, 1, 3, 2]],
  tet: [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]],
  hex: [[0, 1, 3, 2, 4, 5, 7, 6]],
  prism: [[0, 1, 3, 4, 5, 7], [0, 3, 2, 4, 7, 6]],
  pyramid: [[0, 1, 3, 2, 7], [0, 4, 5, 1, 7], [0, 2, 6, 4, 7]],
};

/** The unit square or cube, `count` blocks a side, filled with one shape; `move` maps each node. */
export function blockCells(shapeName, count, move = (point) => point) {
  const { dimension, corners } = SHAPES[SHAPE_INDEX[shapeName]];
  const axes = [0, 1, 2].slice(0, dimension);
  const digits = (index, base) => axes.map((axis) => Math.floor(index / base ** axis) % base);
  const nodes = [];
  for (let node = 0; node < (count + 1) ** dimension; node++) {
    nodes.push(...move(digits(node, count + 1).map((digit) => digit / count)));
  }
  const cellNodes = [];
  for (let block = 0; block < count ** dimension; block++) {
    const origin = digits(block, count);
    for (const corner of FILLINGS[shapeName].flat()) {
      cellNodes.push(axes.reduce((sum, a) => sum + (origin[a] + ((corner >> a) & 1)) * (count + 1) ** a, 0));
    }
  }
  const cellCount = cellNodes.length / corners.length;
  return {
    dimension,
    nodes: Float64Array.from(nodes),
    cellShapes: new Uint8Array(cellCount).fill(SHAPE_INDEX[shapeName]),
    cellNodeStart: Int32Array.from({ length: cellCount + 1 }, (_, cell) => cell * corners.length),
    cellNodes: Int32Array.from(cellNodes),
  };
}

/** A function's value at the mean of each cell's nodes. */
export function sample({ dimension, nodes, cellShapes, cellNodeStart, cellNodes }, valueAt) {
  return Float64Array.from(cellShapes, (_, cell) => {
    const own = cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]);
    const mean = (axis) => own.reduce((sum, node) => sum + nodes[dimension * node + axis], 0) / own.length;
    return valueAt(mean(0), mean(1), dimension === 3 ? mean(2) : 0);
  });
}
