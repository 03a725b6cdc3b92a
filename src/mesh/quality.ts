import { localCorners } from "./geometry/geometry.ts";
import type { Mesh } from "./mesh.ts";
import { SHAPES } from "./shapes.ts";

/** The loops of corners whose edges and angles count: a 2D cell itself, or each face of a 3D one. */
const POLYGONS = SHAPES.map(({ dimension, corners, faces }) =>
  dimension === 2 ? [corners.map((_, corner) => corner)] : faces,
);

/** Inscribed diameters of the regular cells with unit edges, as `Mesh.cellDiameters` defines them. */
const REGULAR_DIAMETERS = {
  tri: 1 / Math.sqrt(3),
  quad: 1,
  tet: 1 / Math.sqrt(6),
  hex: 1,
  prism: (1.5 * Math.sqrt(3)) / (3 + Math.sqrt(3) / 2),
  pyramid: Math.SQRT2 / (1 + Math.sqrt(3)),
};

/** One value per cell of each measure. */
export interface CellQuality {
  /** Longest edge over inscribed diameter, scaled to 1 on a regular cell. */
  aspectRatio: Float64Array;
  /** Equiangle skewness: 0 where every angle is a regular polygon's, 1 where one is 0° or 180°. */
  skewness: Float64Array;
  /** The largest ratio of volumes between the cell and a neighbour, 1 or more. */
  volumeRatio: Float64Array;
}

export function cellQuality(mesh: Mesh): CellQuality {
  const { cellCount, cellVolumes, sideCells, sideTwins } = mesh;
  const aspectRatio = new Float64Array(cellCount);
  const skewness = new Float64Array(cellCount);
  const corners = new Float64Array(24);
  for (let cell = 0; cell < cellCount; cell++) {
    const shape = mesh.cellShapes[cell];
    localCorners(mesh, cell, corners);
    for (const polygon of POLYGONS[shape]) {
      const { longestEdge, skew } = measurePolygon(corners, polygon, mesh.dimension);
      const ratio = (longestEdge * REGULAR_DIAMETERS[SHAPES[shape].name]) / mesh.cellDiameters[cell];
      aspectRatio[cell] = Math.max(aspectRatio[cell], ratio);
      skewness[cell] = Math.max(skewness[cell], skew);
    }
  }
  const volumeRatio = new Float64Array(cellCount).fill(1);
  for (let side = 0; side < sideTwins.length; side++) {
    if (sideTwins[side] < 0) continue;
    const cell = sideCells[side];
    const ratio = cellVolumes[cell] / cellVolumes[sideCells[sideTwins[side]]];
    volumeRatio[cell] = Math.max(volumeRatio[cell], ratio, 1 / ratio);
  }
  return { aspectRatio, skewness, volumeRatio };
}

function measurePolygon(
  corners: Float64Array,
  polygon: readonly number[],
  dimension: number,
): { longestEdge: number; skew: number } {
  const count = polygon.length;
  const regular = Math.PI * (1 - 2 / count);
  let longestSquare = 0;
  let skew = 0;
  let angleSum = 0;
  for (let at = 0; at < count; at++) {
    let product = 0;
    let forwardSquare = 0;
    let backwardSquare = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const here = corners[polygon[at] * dimension + axis];
      const forward = corners[polygon[(at + 1) % count] * dimension + axis] - here;
      const backward = corners[polygon[(at + count - 1) % count] * dimension + axis] - here;
      product += forward * backward;
      forwardSquare += forward * forward;
      backwardSquare += backward * backward;
    }
    const cosine = product / Math.sqrt(forwardSquare * backwardSquare) || 0;
    const angle = Math.acos(Math.max(-1, Math.min(1, cosine)));
    angleSum += angle;
    longestSquare = Math.max(longestSquare, forwardSquare);
    skew = Math.max(skew, (angle - regular) / (Math.PI - regular), 1 - angle / regular);
  }
  // A corner beyond 180° is measured from outside, so a flat polygon's angles then fall short.
  const isConcave = dimension === 2 && angleSum < count * regular - 1e-6;
  return { longestEdge: Math.sqrt(longestSquare), skew: isConcave ? 1 : skew };
}
