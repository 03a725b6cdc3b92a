import { SHAPE_INDEX, SHAPES } from "../../../src/mesh/shapes.ts";

/** How each shape fills a square or cube, whose vertices count with x fastest; 8 is the cube's centre. */
// biome-ignore format: one row per shape
const FILLINGS = {
  tri: [[0, 1, 3], [0, 3, 2]],
  quad: [[0, 1, 3, 2]],
  tet: [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]],
  hex: [[0, 1, 3, 2, 4, 5, 7, 6]],
  prism: [[0, 1, 3, 4, 5, 7], [0, 2, 3, 4, 6, 7]],
  pyramid: [[0, 1, 3, 2, 8], [4, 5, 7, 6, 8], [0, 1, 5, 4, 8], [2, 3, 7, 6, 8], [0, 2, 6, 4, 8], [1, 3, 7, 5, 8]],
};

export const SHAPE_NAMES = Object.keys(FILLINGS);

function packed(lists) {
  const starts = [0];
  for (const list of lists) starts.push(starts.at(-1) + list.length);
  return [Int32Array.from(starts), Int32Array.from(lists.flat())];
}

/** A raw mesh from points, cells as [shape name, ...nodes] and groups as { name: faces }. */
export function rawMesh(points, cells, groups = {}) {
  const [cellNodeStart, cellNodes] = packed(cells.map((cell) => cell.slice(1)));
  return {
    dimension: points[0].length,
    nodes: Float64Array.from(points.flat()),
    cellShapes: Uint8Array.from(cells, ([shape]) => SHAPE_INDEX[shape]),
    cellNodeStart,
    cellNodes,
    groups: Object.entries(groups).map(([name, faces]) => {
      const [faceNodeStart, faceNodes] = packed(faces);
      return { name, faceNodeStart, faceNodes };
    }),
    notices: [],
  };
}

/** Unit squares or cubes filled with one shape, in mixed orientation, with the groups xmin to zmax. */
export function latticeParts(shape, counts) {
  const { dimension, faces } = SHAPES[SHAPE_INDEX[shape]];
  const sizes = counts.slice(0, dimension);
  const points = [];
  const numbers = new Map();
  const nodeAt = (point) => {
    if (!numbers.has(point.join())) numbers.set(point.join(), points.push(point) - 1);
    return numbers.get(point.join());
  };
  const origins = sizes.reduce(
    (all, size) => all.flatMap((origin) => Array.from({ length: size }, (_, x) => [...origin, x])),
    [[]],
  );
  const cells = origins.flatMap((origin) =>
    FILLINGS[shape].map((vertices) => [
      shape,
      ...vertices.map((vertex) =>
        nodeAt(origin.map((x, axis) => x + (vertex === 8 ? 0.5 : (vertex >> axis) & 1))),
      ),
    ]),
  );
  const sides = cells.flatMap((cell) => faces.map((face) => face.map((corner) => cell[corner + 1])));
  const on = (axis, level) => sides.filter((side) => side.every((node) => points[node][axis] === level));
  const groups = Object.fromEntries(
    sizes.flatMap((size, axis) => [
      [`${"xyz"[axis]}min`, on(axis, 0)],
      [`${"xyz"[axis]}max`, on(axis, size)],
    ]),
  );
  return { points, cells, groups };
}

export function lattice(shape, counts, move = (point) => point) {
  const { points, cells, groups } = latticeParts(shape, counts);
  return rawMesh(points.map(move), cells, groups);
}
