import type { Cells } from "../mesh.ts";
import { NumberList } from "../readers/lists.ts";

/** A mesh's nodes, and after them the new ones in the middle of its edges, faces and cells. */
export class Midpoints {
  readonly nodes = new NumberList(Float64Array);
  private readonly dimension: number;
  private readonly oldCount: number;
  /** By old node: the last of the new nodes whose least parent it is, or -1. */
  private readonly lasts: Int32Array;
  /** Three for each new node: the one before it in that list, its greatest parent, and the sum of its parents. */
  private readonly entries = new NumberList(Int32Array);

  constructor({ nodes, dimension }: Pick<Cells, "nodes" | "dimension">) {
    this.dimension = dimension;
    this.oldCount = nodes.length / dimension;
    this.lasts = new Int32Array(this.oldCount).fill(-1);
    for (const x of nodes) this.nodes.push(x);
  }

  /** The node in the middle of these, or -1. */
  find(parents: number[]): number {
    if (parents.length === 1) return parents[0];
    const { values } = this.entries;
    const [greatest, sum] = [Math.max(...parents), sumOf(parents)];
    for (let at = this.lasts[Math.min(...parents)]; at >= 0; at = values[3 * at])
      if (values[3 * at + 1] === greatest && values[3 * at + 2] === sum) return this.oldCount + at;
    return -1;
  }

  /** Adds the node in the middle of these, moved by `offset`. */
  add(parents: number[], offset?: ArrayLike<number>): number {
    const { entries, nodes, dimension } = this;
    const least = Math.min(...parents);
    const index = entries.length / 3;
    entries.push(this.lasts[least]);
    entries.push(Math.max(...parents));
    entries.push(sumOf(parents));
    this.lasts[least] = index;
    for (let axis = 0; axis < dimension; axis++) {
      // From one parent, so that a coordinate that all of them share stays exact.
      const origin = nodes.values[least * dimension + axis];
      let sum = 0;
      for (const parent of parents) sum += nodes.values[parent * dimension + axis] - origin;
      nodes.push(origin + sum / parents.length + (offset?.[axis] ?? 0));
    }
    return this.oldCount + index;
  }
}

const sumOf = (parents: number[]): number => parents.reduce((sum, parent) => (sum + parent) | 0, 0);
