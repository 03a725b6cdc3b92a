import type { RawMesh } from "../../mesh.ts";
import type { Ball } from "../ball.ts";
import { type Box, boxLengths, growBox, product, segmentCount, sum } from "../box.ts";
import { restoreNodes, scaleNodes } from "../nodes.ts";
import { boxStretches, discEdgeCount, type Outline } from "../outline.ts";
import type { Random } from "../random.ts";
import { uniformGroup, uniformMesh } from "../raw-mesh.ts";
import { filterPoints, scatterPoints } from "../scatter.ts";
import type { BoxRegion } from "../spec.ts";
import { delaunayTriangles } from "./delaunay.ts";
import { relaxTriangles } from "./relax.ts";

/** Triangles per h² of area. Equilateral ones would give 2.31. */
const DENSITY = 2.3;
/** The strip along the boundary, in units of h, that belongs to its nodes: half a row, and room to settle. */
const MARGIN = 0.53;

/** By Euler's formula, each inner node adds two triangles to the outline's. */
function countTriangles(areaOverH2: number, edgeCount: number): number {
  return Math.round(Math.max(edgeCount - 2, DENSITY * areaOverH2 + (1 - DENSITY * MARGIN) * edgeCount));
}

export function countBoxTriangles(region: BoxRegion, h: number): number {
  const area = (box?: Box): number => (box ? product(boxLengths(box)) / h / h : 0);
  const edgeCount = sum(boxStretches(region).map(({ range }) => segmentCount(range[1] - range[0], h)));
  return countTriangles(area(region.box) - area(region.cutout), edgeCount);
}

export function countDiscTriangles({ radius }: Ball, h: number): number {
  return countTriangles(Math.PI * (radius / h) ** 2, discEdgeCount(radius, h));
}

/** Scatters nodes inside the outline, triangulates them and relaxes the result. */
export function triangleMesh(outline: Outline, h: number, random: Random): RawMesh {
  const nodes = placeNodes(outline, h, random);
  const points = scaleNodes(nodes, outline.bounds, h);
  const triangulation = delaunayTriangles(points, outline, h);
  relaxTriangles(triangulation);
  restoreNodes(nodes, points, triangulation.fixedCount, outline.bounds, h);
  const groups = [...outline.edges].map(([name, pairs]) => uniformGroup(name, pairs, 2));
  return uniformMesh("tri", nodes, triangulation.corners, groups);
}

function placeNodes(outline: Outline, h: number, random: Random): Float64Array {
  const inner = growBox(outline.bounds, -MARGIN * h);
  const count = Math.round(
    (DENSITY / 2) * product(boxLengths(inner).map((length) => Math.max(0, length / h))),
  );
  const free = filterPoints(scatterPoints(inner, count, random), 2, outline.interior(MARGIN * h));
  const nodes = new Float64Array(outline.nodes.length + free.length);
  nodes.set(outline.nodes);
  nodes.set(free, outline.nodes.length);
  return nodes;
}
