import { DisplacementList, STRAIGHT } from "../curves/displacement.ts";
import { latticeOf } from "../curves/lattice.ts";
import type { Displacement } from "../mesh.ts";
import { NumberList } from "./lists.ts";

interface Part {
  corners: number[];
  /** By node inside its lattice: the place among the element's nodes. */
  nodes: Map<number, number>;
}

export interface Layout {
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

/** `parts` are the edges and faces whose nodes follow the corners, in the format's order, with a digit for each corner. */
export function elementLayout(parts: string, cornerCount: number, degree: number): Layout {
  let next = cornerCount;
  const all = parts.split(" ").map((digits) => ({
    corners: [...digits].map(Number),
    nodes: new Map(innerNodes(digits.length, degree).map((node) => [node, next++])),
  }));
  return { degree, parts: all.filter(({ nodes }) => nodes.size > 0) };
}

/** Keeps those high-order elements of one dimension whose nodes are not where straight sides would put them. */
export class CurvedElements {
  private readonly layouts = new Map<number, Layout>();
  /** For each element, the code of its type, the count of its nodes, and those. */
  private readonly records = new NumberList(Int32Array);

  private readonly layoutOf: (code: number) => Layout;

  constructor(layoutOf: (code: number) => Layout) {
    this.layoutOf = layoutOf;
  }

  /** `nodes` are places among `coordinates`, which has three numbers for each. Without those, it is kept untested. */
  add(code: number, nodes: number[], coordinates?: Float64Array): void {
    const layout = this.layouts.get(code) ?? this.layoutOf(code);
    this.layouts.set(code, layout);
    if (coordinates && layout.parts.every((part) => isStraight(part, layout.degree, nodes, coordinates)))
      return;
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
