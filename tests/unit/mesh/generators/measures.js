import { buildMesh } from "../../../../src/mesh/build.ts";
import { generateMesh } from "../../../../src/mesh/generators/index.ts";
import { sideAreaVector } from "../../../../src/mesh/geometry/geometry.ts";

// biome-ignore format: one box per row
export const SQUARE = [[0, 1], [0, 1]];
export const CUBE = [...SQUARE, [0, 1]];

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const least = (values) => values.reduce((lowest, value) => Math.min(lowest, value), Infinity);
export const boxMeasure = (box) => box.reduce((total, [low, high]) => total * (high - low), 1);

export function build(spec, periodic = []) {
  return buildMesh(generateMesh(spec), { periodic });
}

export function groupMeasure(mesh, name) {
  return sum([...(mesh.boundaries.get(name) ?? [])].map((side) => Math.hypot(...sideAreaVector(mesh, side))));
}

/** The sides without a neighbour, and the sides that the groups list, both ascending. */
export function openAndNamedSides(mesh) {
  return {
    open: [...mesh.sideTwins.keys()].filter((side) => mesh.sideTwins[side] < 0),
    named: [...mesh.boundaries.values()].flatMap((sides) => [...sides]).sort((a, b) => a - b),
  };
}

/** The corners of each cell. */
export function cellCorners({ dimension, nodes, cellShapes, cellNodeStart, cellNodes }) {
  return Array.from(cellShapes, (_, cell) =>
    Array.from(cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]), (node) => [
      ...nodes.subarray(dimension * node, dimension * (node + 1)),
    ]),
  );
}

/** The edge vectors of each simplex. */
export function simplexEdges(mesh) {
  return cellCorners(mesh).flatMap((corners) =>
    corners.flatMap((to, index) =>
      corners.slice(0, index).map((from) => to.map((value, axis) => value - from[axis])),
    ),
  );
}

export function meanEdge(mesh) {
  const edges = simplexEdges(mesh);
  return sum(edges.map((edge) => Math.hypot(...edge))) / edges.length;
}

/** The inner angles of a 2D mesh, in degrees; a reflex one comes out negative. */
export function cornerAngles(mesh) {
  return cellCorners(mesh).flatMap((corners) =>
    corners.map(([x, y], index) => {
      const [nextX, nextY] = corners[(index + 1) % corners.length];
      const [lastX, lastY] = corners.at(index - 1);
      const cross = (nextX - x) * (lastY - y) - (nextY - y) * (lastX - x);
      const dot = (nextX - x) * (lastX - x) + (nextY - y) * (lastY - y);
      return (Math.atan2(cross, dot) * 180) / Math.PI;
    }),
  );
}

/**
 * The tallest peak of the nodes' diffraction pattern, over wave vectors of up to `reach` waves across the
 * unit box. A lattice scores 1, and jitter lowers that only slowly; disorder scores near 0.
 */
export function braggPeak({ dimension, nodes }, reach) {
  const inner = [];
  for (let start = 0; start < nodes.length; start += dimension) {
    const point = nodes.subarray(start, start + dimension);
    if (point.every((value) => value > 0 && value < 1)) inner.push([point[0], point[1], point[2] ?? 0]);
  }
  const depth = dimension === 3 ? reach : 0;
  let peak = 0;
  for (let i = 0; i <= reach; i++) {
    for (let j = -reach; j <= reach; j++) {
      for (let k = -depth; k <= depth; k++) {
        if (i === 0 && j === 0 && k === 0) continue;
        let real = 0;
        let imaginary = 0;
        for (const point of inner) {
          const phase = 2 * Math.PI * (i * point[0] + j * point[1] + k * point[2]);
          real += Math.cos(phase);
          imaginary += Math.sin(phase);
        }
        peak = Math.max(peak, Math.hypot(real, imaginary) / inner.length);
      }
    }
  }
  return peak;
}
