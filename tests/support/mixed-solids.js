import { rawMesh } from "../unit/mesh/lattice.js";

/** The unit cube in `n`³ small ones: a third stay hexahedra, and the rest become pyramids, tetrahedra and prisms. */
export function mixedSolids(n) {
  const points = [];
  const numbers = new Map();
  const node = (...point) => {
    if (!numbers.has(point.join())) numbers.set(point.join(), points.push(point.map((x) => x / n)) - 1);
    return numbers.get(point.join());
  };
  const cells = [];
  for (let index = 0; index < n ** 3; index++) {
    const [i, j, k] = [0, 1, 2].map((axis) => Math.floor(index / n ** axis) % n);
    const v = Array.from({ length: 8 }, (_, c) => node(i + (c & 1), j + ((c >> 1) & 1), k + (c >> 2)));
    const pick = (shape, ...corners) => cells.push([shape, ...corners.map((corner) => v[corner])]);
    if (i < n / 3) pick("hex", 0, 1, 3, 2, 4, 5, 7, 6);
    else if (k < n / 2) {
      pick("prism", 0, 1, 3, 4, 5, 7);
      pick("prism", 0, 2, 3, 4, 6, 7);
    } else {
      v.push(node(i + 0.5, j + 0.5, k + 0.5));
      // biome-ignore format: the four upright faces, then the triangles that meet the prisms'
      for (const face of [[0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5], [0, 1, 3], [0, 2, 3], [4, 5, 7], [4, 6, 7]]) {
        pick(face.length === 4 ? "pyramid" : "tet", ...face, 8);
      }
    }
  }
  return rawMesh(points, cells);
}
