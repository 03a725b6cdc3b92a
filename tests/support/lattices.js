import { SHAPE_INDEX } from "../../src/mesh/shapes.ts";

/**
 * A mapped grid of `across` × `up` squares, each cut into two triangles unless `shape` is "quad". `map` takes the
 * unit square to the plane. Coordinates carry rounding noise, as a mesher's do.
 */
export function mappedGrid(across, up, map, shape = "tri") {
  const node = (i, j) => j * (across + 1) + i;
  const nodes = [];
  const cells = [];
  for (let j = 0; j <= up; j++) {
    for (let i = 0; i <= across; i++) {
      nodes.push(...map(i / across, j / up).map((x, axis) => x + 1e-13 * Math.sin(97 * node(i, j) + axis)));
      if (i === across || j === up) continue;
      const [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
      if (shape === "quad") cells.push([a, b, c, d]);
      else cells.push([a, b, d], [d, b, c]);
    }
  }
  return {
    dimension: 2,
    nodes: Float64Array.from(nodes),
    cellShapes: new Uint8Array(cells.length).fill(SHAPE_INDEX[shape]),
    cellNodeStart: Int32Array.from({ length: cells.length + 1 }, (_, cell) => cell * cells[0].length),
    cellNodes: Int32Array.from(cells.flat()),
    groups: [],
    notices: [],
  };
}
