import { InputError } from "../../../common/errors.ts";
import type { RawMesh } from "../../mesh.ts";
import { type Ball, ballBounds, ballContains } from "../ball.ts";
import { type Box, boxLengths, divideAxis, growBox, product, sideName, sum } from "../box.ts";
import { restoreNodes, scaleNodes } from "../nodes.ts";
import { boxOutline } from "../outline.ts";
import type { Random } from "../random.ts";
import { uniformGroup, uniformMesh } from "../raw-mesh.ts";
import { filterPoints, scatterPoints } from "../scatter.ts";
import type { BoxRegion } from "../spec.ts";
import { countBoxTriangles, triangleMesh } from "../triangles/index.ts";
import { coarseToFine, delaunayTetrahedra } from "./delaunay.ts";
import { relaxTets } from "./relax.ts";

/** Inner nodes per h³. */
const DENSITY = 0.9;
/** The layer along the boundary, in units of h, that belongs to its nodes. */
const MARGIN = 0.55;
/** Measured on the relaxed meshes. */
const CELLS_PER_INNER_NODE = 6.15;
const CELLS_PER_BOUNDARY_FACE = 1.3;

export function countBoxTets(region: BoxRegion, h: number): number {
  const { box } = withoutCutout(region);
  const faces = 2 * sum(box.map((_, axis) => countBoxTriangles({ box: box.toSpliced(axis, 1) }, h)));
  return Math.round(CELLS_PER_INNER_NODE * countInnerNodes(box, h) + CELLS_PER_BOUNDARY_FACE * faces);
}

export function countBallTets({ radius }: Ball, h: number): number {
  return Math.round(
    CELLS_PER_INNER_NODE * countBallInnerNodes(radius, h) +
      CELLS_PER_BOUNDARY_FACE * 2 * countSphereNodes(radius, h),
  );
}

export function boxTets(region: BoxRegion, h: number, random: Random): RawMesh {
  const { box } = withoutCutout(region);
  const surface = boxSurfaceNodes(box, h, random);
  const inner = scatterPoints(growBox(box, -MARGIN * h), countInnerNodes(box, h), random);
  const { nodes, cellNodes, faces } = fill(surface, inner, box, h);
  const groups = box.flatMap((range, axis) =>
    range.map((level, end) => {
      const onSide = faces.filter((face) => face.every((node) => nodes[3 * node + axis] === level));
      return uniformGroup(sideName(axis, end), onSide.flat(), 3);
    }),
  );
  return uniformMesh("tet", nodes, cellNodes, groups);
}

export function ballTets(ball: Ball, h: number, random: Random): RawMesh {
  const bounds = ballBounds(ball);
  const core = { ...ball, radius: ball.radius - MARGIN * h };
  const scattered = scatterPoints(ballBounds(core), countInnerNodes(bounds, h), random);
  const inner = filterPoints(scattered, 3, (point) => ballContains(core, point));
  const { nodes, cellNodes, faces } = fill(sphereNodes(ball, h), inner, bounds, h);
  return uniformMesh("tet", nodes, cellNodes, [uniformGroup("outer", faces.flat(), 3)]);
}

export function withoutCutout(region: BoxRegion): BoxRegion {
  if (!region.cutout) return region;
  throw new InputError(
    'mesh.cutout does not work with "tets". Use "hexes" or "prisms", or read the mesh from a file.',
  );
}

function countInnerNodes(box: Box, h: number): number {
  return Math.round(DENSITY * product(boxLengths(box).map((length) => Math.max(0, length / h - 2 * MARGIN))));
}

function countBallInnerNodes(radius: number, h: number): number {
  return DENSITY * (4 / 3) * Math.PI * (radius / h - MARGIN) ** 3;
}

function countSphereNodes(radius: number, h: number): number {
  return Math.round((4 * Math.PI * (radius / h) ** 2) / (Math.sqrt(3) / 2));
}

/** A spiral that turns by the golden angle from each node to the next. */
function sphereNodes({ center, radius }: Ball, h: number): number[] {
  const count = countSphereNodes(radius, h);
  return coarseToFine(count).flatMap((node) => {
    const z = 1 - (2 * node + 1) / count;
    const angle = node * Math.PI * (3 - Math.sqrt(5));
    const ring = Math.sqrt(1 - z * z);
    return [ring * Math.cos(angle), ring * Math.sin(angle), z].map(
      (value, axis) => center[axis] + radius * value,
    );
  });
}

/** Corners, edges, then sides. Opposite sides have the same nodes in the same order. */
function boxSurfaceNodes(box: Box, h: number, random: Random): number[] {
  const corners = (ranges: Box): number[][] =>
    ranges.reduce<number[][]>(
      (points, range) => points.flatMap((point) => range.map((bound) => [...point, bound])),
      [[]],
    );
  const edges = box.flatMap((range, axis) => {
    const ticks = divideAxis(range, h).slice(1, -1);
    const ends = corners(box.toSpliced(axis, 1));
    return coarseToFine(ticks.length).flatMap((tick) =>
      ends.flatMap((end) => end.toSpliced(axis, 0, ticks[tick])),
    );
  });
  const sides = box.flatMap((range, axis) => {
    const outline = boxOutline({ box: box.toSpliced(axis, 1) }, h);
    const inner = triangleMesh(outline, h, random).nodes.subarray(outline.nodes.length);
    const order = coarseToFine(inner.length / 2);
    return range.flatMap((level) =>
      order.flatMap((node) => [inner[2 * node], inner[2 * node + 1]].toSpliced(axis, 0, level)),
    );
  });
  return corners(box).flat().concat(edges, sides);
}

/** Fills the convex hull of the `surface` nodes, moving the `inner` ones as needed. */
function fill(
  surface: number[],
  inner: Float64Array,
  bounds: Box,
  h: number,
): { nodes: Float64Array; cellNodes: Int32Array; faces: number[][] } {
  const nodes = new Float64Array(surface.length + inner.length);
  nodes.set(surface);
  nodes.set(inner, surface.length);
  const points = scaleNodes(nodes, bounds, h);
  const fixedCount = surface.length / 3;
  const order = coarseToFine(inner.length / 3).map((node) => fixedCount + node);
  for (let node = 0; node < fixedCount; node++) order.push(node);
  const mesh = delaunayTetrahedra(
    points,
    order,
    boxLengths(bounds).map((length) => length / h),
  );
  relaxTets(mesh, points, fixedCount);
  restoreNodes(nodes, points, fixedCount, bounds, h);
  return { nodes, cellNodes: mesh.cellNodes(), faces: mesh.boundaryFaces() };
}
