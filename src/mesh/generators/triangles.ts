import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import type { RawMesh } from "../mesh.ts";
import { boxLengths, growBox, product, segmentCount, sum } from "./box.ts";
import { boxStretches, discEdgeCount, type Outline } from "./outline.ts";
import type { Random } from "./random.ts";
import { uniformGroup, uniformMesh } from "./raw-mesh.ts";
import { relaxTriangles } from "./relax-triangles.ts";
import { filterPoints, scatterPoints } from "./scatter.ts";
import type { Ball, BoxRegion } from "./spec.ts";
import type { Triangulation } from "./triangulation.ts";

/** Triangles per h² of area. Equilateral ones would give 2.31. */
const DENSITY = 2.3;
/** The strip along the boundary, in units of h, that belongs to its nodes: half a row, and room to settle. */
const MARGIN = 0.53;

/** By Euler's formula, each inner node adds two triangles to the outline's. */
function countTriangles(areaOverH2: number, edgeCount: number): number {
  return Math.round(Math.max(edgeCount - 2, DENSITY * areaOverH2 + (1 - DENSITY * MARGIN) * edgeCount));
}

export function countBoxTriangles(region: BoxRegion, h: number): number {
  const [whole, cut] = [region.box, region.cutout].map((box) =>
    box ? product(boxLengths(box).map((length) => length / h)) : 0,
  );
  const edgeCount = sum(boxStretches(region).map(({ range }) => segmentCount(range[1] - range[0], h)));
  return countTriangles(whole - cut, edgeCount);
}

export function countDiscTriangles({ radius }: Ball, h: number): number {
  return countTriangles(Math.PI * (radius / h) ** 2, discEdgeCount(radius, h));
}

/** Scatters nodes inside the outline, triangulates them and relaxes the result. */
export function triangleMesh(outline: Outline, h: number, random: Random): RawMesh {
  const nodes = placeNodes(outline, h, random);
  const origin = outline.bounds.map(([low]) => low);
  const points = nodes.map((value, index) => (value - origin[index % 2]) / h);
  const fixedCount = outline.nodes.length / 2;
  const triangulation = { points, fixedCount, ...triangulate(points, nodes, outline, h) };
  relaxTriangles(triangulation);
  for (let index = 2 * fixedCount; index < nodes.length; index++)
    nodes[index] = origin[index % 2] + h * points[index];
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

/** The constrained Delaunay triangles inside the outline, ordered by their last node. */
function triangulate(
  points: Float64Array,
  nodes: Float64Array,
  outline: Outline,
  h: number,
): Pick<Triangulation, "corners" | "twins"> {
  // A frame keeps the outline's collinear nodes off the convex hull.
  const [width, height] = boxLengths(outline.bounds).map((length) => length / h);
  const gap = Math.max(width, height);
  const framed = new Float64Array(points.length + 8);
  framed.set(points);
  framed.set([-gap, -gap, width + gap, -gap, width + gap, height + gap, -gap, height + gap], points.length);
  const delaunay = new Delaunator(framed);
  const constrainer = new Constrainautor(delaunay);
  for (const pairs of outline.edges.values()) {
    for (let end = 0; end < pairs.length; end += 2) constrainer.constrainOne(pairs[end], pairs[end + 1]);
  }
  const { triangles, halfedges } = delaunay;
  const nodeCount = points.length / 2;
  const isInside = outline.interior(0);
  const starts = new Int32Array(nodeCount + 1);
  const keys = new Int32Array(triangles.length / 3).fill(-1);
  for (let cell = 0; cell < keys.length; cell++) {
    const a = triangles[3 * cell];
    const b = triangles[3 * cell + 1];
    const c = triangles[3 * cell + 2];
    const last = Math.max(a, b, c);
    if (last >= nodeCount) continue;
    if (
      2 * last < outline.nodes.length &&
      !isInside([0, 1].map((axis) => (nodes[2 * a + axis] + nodes[2 * b + axis] + nodes[2 * c + axis]) / 3))
    )
      continue;
    keys[cell] = last;
    starts[last + 1]++;
  }
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  const corners = new Int32Array(3 * starts[nodeCount]);
  const twins = new Int32Array(corners.length);
  const numbers = keys.map((key) => (key < 0 ? -1 : starts[key]++));
  // Delaunator's triangles run clockwise: reversing the corners turns its edges 0, 1, 2 into 1, 0, 2.
  const moved = (edge: number): number => {
    const cell = numbers[Math.floor(edge / 3)];
    return cell < 0 ? -1 : 3 * cell + ((4 - (edge % 3)) % 3);
  };
  for (let edge = 0; edge < triangles.length; edge++) {
    const target = moved(edge);
    if (target < 0) continue;
    corners[target] = triangles[edge % 3 === 2 ? edge - 2 : edge + 1];
    twins[target] = moved(halfedges[edge]);
  }
  return { corners, twins };
}
