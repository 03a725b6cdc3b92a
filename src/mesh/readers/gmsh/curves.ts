import { DisplacementList, STRAIGHT } from "../../curves/displacement.ts";
import { latticeOf } from "../../curves/lattice.ts";
import type { Displacement } from "../../mesh.ts";
import { SHAPES, type ShapeName } from "../../shapes.ts";
import { NumberList } from "../lists.ts";
import type { GmshType } from "./types.ts";

/** The edges and faces of each shape in Gmsh's order, a digit for each corner. Their nodes follow the corners. */
const PARTS: Record<ShapeName, string> = {
  tri: "01 12 20",
  quad: "01 12 23 30",
  tet: "01 12 20 30 32 31 021 013 032 312",
  hex: "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
  prism: "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
  pyramid: "01 03 04 12 14 23 24 34 014 304 124 234 0321",
};

/** The nodes of a complete element of degree n − 1. */
const NODE_COUNTS: Record<ShapeName, (n: number) => number> = {
  tri: (n) => (n * (n + 1)) / 2,
  quad: (n) => n ** 2,
  tet: (n) => (n * (n + 1) * (n + 2)) / 6,
  hex: (n) => n ** 3,
  prism: (n) => (n * n * (n + 1)) / 2,
  pyramid: (n) => (n * (n + 1) * (2 * n + 1)) / 6,
};

/** These have as many nodes as a complete element of a lower degree, but all of them on the edges. */
const INCOMPLETE_LOOKALIKES = new Set([24, 40, 53, 60]);

interface Part {
  corners: number[];
  /** By node inside its lattice: the place among the element's nodes. */
  nodes: Map<number, number>;
}

interface Layout {
  degree: number;
  parts: Part[];
}

/** A lattice's nodes inside a face, in Gmsh's order: ring by ring, each its corners and then its edges. */
function innerNodes(cornerCount: number, degree: number): number[] {
  const lattice = latticeOf(cornerCount, degree);
  if (cornerCount === 2) return Array.from({ length: degree - 1 }, (_, i) => i + 1);
  const nodes: number[] = [];
  const shrinkage = cornerCount === 3 ? 3 : 2;
  for (let low = 1, size = degree - shrinkage; size >= 0; low++, size -= shrinkage) {
    // biome-ignore format: the corners of the unit triangle and square
    const corners = cornerCount === 3 ? [[0, 0], [1, 0], [0, 1]] : [[0, 0], [1, 0], [1, 1], [0, 1]];
    const along = (edge: number, step: number): number => {
      const [from, to] = [corners[edge], corners[(edge + 1) % cornerCount]];
      const [i, j] = from.map((x, axis) => low + x * size + (to[axis] - x) * step);
      return lattice.nodeAt(i, j);
    };
    for (let edge = 0; edge < (size > 0 ? cornerCount : 1); edge++) nodes.push(along(edge, 0));
    for (let edge = 0; edge < cornerCount; edge++)
      for (let step = 1; step < size; step++) nodes.push(along(edge, step));
  }
  return nodes;
}

function layoutOf({ code, shape, cornerCount, nodeCount }: GmshType): Layout {
  const { name } = SHAPES[shape];
  const all = PARTS[name].split(" ").map((digits) => [...digits].map(Number));
  const edges = all.filter((corners) => corners.length === 2);
  let degree = 1;
  while (NODE_COUNTS[name](degree + 1) < nodeCount) degree++;
  const isComplete = NODE_COUNTS[name](degree + 1) === nodeCount && !INCOMPLETE_LOOKALIKES.has(code);
  if (!isComplete) degree = 1 + (nodeCount - cornerCount) / edges.length;
  let next = cornerCount;
  const parts = (isComplete ? all : edges).map((corners) => ({
    corners,
    nodes: new Map(innerNodes(corners.length, degree).map((node) => [node, next++])),
  }));
  return { degree, parts: parts.filter(({ nodes }) => nodes.size > 0) };
}

/** Keeps those high-order elements of one dimension whose nodes are not where straight sides would put them. */
export class CurvedElements {
  private readonly layouts = new Map<number, Layout>();
  /** For each element, the code of its type, the count of its nodes, and those. */
  private readonly records = new NumberList(Int32Array);

  /** `nodes` are places among `coordinates`, which has three numbers for each. */
  add(type: GmshType, nodes: number[], coordinates: Float64Array): void {
    const { code } = type;
    const layout = this.layouts.get(code) ?? layoutOf(type);
    this.layouts.set(code, layout);
    if (layout.parts.every((part) => isStraight(part, layout.degree, nodes, coordinates))) return;
    for (const value of [code, nodes.length, ...nodes]) this.records.push(value);
  }

  /** On a mesh's `nodes`, given each corner's number among them and the point of any node of the file. */
  displacements(
    nodes: Float64Array,
    dimension: number,
    numbers: Int32Array,
    pointOf: (node: number) => number[],
  ): Displacement[] {
    const list = new DisplacementList(nodes, dimension);
    const records = this.records.view();
    for (let at = 0; at < records.length; at += 2 + records[at + 1]) {
      const { degree, parts } = this.layouts.get(records[at]) as Layout;
      const element = records.subarray(at + 2);
      for (const part of parts) {
        const corners = part.corners.map((corner) => numbers[element[corner]]);
        list.add(corners, degree, (node) => pointOf(element[part.nodes.get(node) as number]));
      }
    }
    return list.displacements;
  }
}

function isStraight({ corners, nodes }: Part, degree: number, element: number[], xyz: Float64Array): boolean {
  const { positions } = latticeOf(corners.length, degree);
  const [first, second] = [3 * element[corners[0]], 3 * element[corners[1]]];
  for (const [node, at] of nodes) {
    let [miss, length] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let offset = xyz[3 * element[at] + axis] - xyz[first + axis];
      for (let corner = 1; corner < corners.length; corner++)
        offset -= positions[node][corner] * (xyz[3 * element[corners[corner]] + axis] - xyz[first + axis]);
      miss += offset ** 2;
      length += (xyz[second + axis] - xyz[first + axis]) ** 2;
    }
    if (miss > STRAIGHT ** 2 * length) return false;
  }
  return true;
}
