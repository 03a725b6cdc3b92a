import type { Cells } from "../mesh.ts";
import { SHAPES } from "../shapes.ts";

const MAX_SIMPLICES = 6;

/** One cell at a time, cut into triangles or tetrahedra. All is in three coordinates. */
export class Simplices {
  count = 0;
  /** Four corners for each. A triangle's fourth lies one unit above its first, so that one formula serves both. */
  readonly corners = new Float64Array(12 * MAX_SIMPLICES);
  /** Negative for a part that a dented cell lacks. */
  readonly volumes = new Float64Array(MAX_SIMPLICES);
  /** For each, 3 × 3 by rows: takes an offset from its first corner to the weights of the other three. */
  readonly inverses = new Float64Array(9 * MAX_SIMPLICES);
  readonly centroid = new Float64Array(3);
  volume = 0;
  private readonly mesh: Cells;
  private readonly edges = new Float64Array(9);

  constructor(mesh: Cells) {
    this.mesh = mesh;
  }

  /** Cuts fan out from the lowest node of the cell and of each face, so two cells cut a warped face alike. */
  placeOn(cell: number): void {
    const { cellNodes, cellNodeStart, cellShapes, dimension } = this.mesh;
    const start = cellNodeStart[cell];
    let apex = cellNodes[start];
    for (let at = start; at < cellNodeStart[cell + 1]; at++) apex = Math.min(apex, cellNodes[at]);
    this.count = 0;
    this.volume = 0;
    this.centroid.fill(0);
    for (const face of SHAPES[cellShapes[cell]].faces) {
      let low = 0;
      for (let i = 1; i < face.length; i++)
        if (cellNodes[start + face[i]] < cellNodes[start + face[low]]) low = i;
      const first = cellNodes[start + face[low]];
      if (first === apex) continue;
      if (dimension === 2) this.add(apex, cellNodes[start + face[0]], cellNodes[start + face[1]], apex);
      for (let i = low + 1; i + 1 < low + face.length; i++)
        this.add(
          apex,
          first,
          cellNodes[start + face[i % face.length]],
          cellNodes[start + face[(i + 1) % face.length]],
        );
    }
    for (let axis = 0; axis < 3; axis++) this.centroid[axis] /= this.volume;
  }

  /** Whether the cell holds a point, or misses it by no more than the fraction `slack` of a simplex. */
  holds(x: number, y: number, z: number, slack: number): boolean {
    const { corners, inverses, volumes } = this;
    let isInside = false;
    for (let simplex = 0; simplex < this.count; simplex++) {
      const dx = x - corners[12 * simplex];
      const dy = y - corners[12 * simplex + 1];
      const dz = z - corners[12 * simplex + 2];
      let least = 1;
      let rest = 1;
      for (let row = 9 * simplex; row < 9 * simplex + 3 * this.mesh.dimension; row += 3) {
        const weight = inverses[row] * dx + inverses[row + 1] * dy + inverses[row + 2] * dz;
        least = Math.min(least, weight);
        rest -= weight;
      }
      least = Math.min(least, rest);
      if (volumes[simplex] < 0 && least > slack) return false;
      isInside ||= volumes[simplex] > 0 && least >= -slack;
    }
    return isInside;
  }

  private add(a: number, b: number, c: number, d: number): void {
    const { nodes, dimension } = this.mesh;
    const { corners, edges, inverses, count } = this;
    const at = 12 * count;
    for (let axis = 0; axis < dimension; axis++) {
      corners[at + axis] = nodes[a * dimension + axis];
      corners[at + 3 + axis] = nodes[b * dimension + axis];
      corners[at + 6 + axis] = nodes[c * dimension + axis];
      corners[at + 9 + axis] = nodes[d * dimension + axis];
    }
    if (dimension === 2) corners[at + 11] = 1;
    for (let i = 0; i < 9; i++) edges[i] = corners[at + 3 + i] - corners[at + (i % 3)];
    const determinant = invertTransposed(edges, inverses, 9 * count);
    if (determinant === 0) return;
    const volume = determinant / (dimension === 2 ? 2 : 6);
    for (let i = 0; i < 3 * (dimension + 1); i++)
      this.centroid[i % 3] += (volume * corners[at + i]) / (dimension + 1);
    this.volume += volume;
    this.volumes[this.count++] = volume;
  }
}

/** Writes the inverse of a 3 × 3 matrix's transpose, and returns the determinant. */
export function invertTransposed(matrix: Float64Array, out: Float64Array, start: number): number {
  for (let row = 0; row < 3; row++) {
    const a = 3 * ((row + 1) % 3);
    const b = 3 * ((row + 2) % 3);
    out[start + 3 * row] = matrix[a + 1] * matrix[b + 2] - matrix[a + 2] * matrix[b + 1];
    out[start + 3 * row + 1] = matrix[a + 2] * matrix[b] - matrix[a] * matrix[b + 2];
    out[start + 3 * row + 2] = matrix[a] * matrix[b + 1] - matrix[a + 1] * matrix[b];
  }
  const determinant = matrix[0] * out[start] + matrix[1] * out[start + 1] + matrix[2] * out[start + 2];
  for (let i = 0; i < 9; i++) out[start + i] /= determinant;
  return determinant;
}

/** Writes a cell's box as `BoxTree` takes it, grown on all sides by `margin` times its longest edge. */
export function cellBox(mesh: Cells, cell: number, margin: number, out: Float64Array, start: number): void {
  const { nodes, cellNodes, cellNodeStart, dimension } = mesh;
  let longest = 0;
  for (let axis = 0; axis < dimension; axis++) {
    let [least, most] = [Infinity, -Infinity];
    for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++) {
      least = Math.min(least, nodes[cellNodes[at] * dimension + axis]);
      most = Math.max(most, nodes[cellNodes[at] * dimension + axis]);
    }
    out[start + axis] = least;
    out[start + 3 + axis] = most;
    longest = Math.max(longest, most - least);
  }
  for (let axis = 0; axis < dimension; axis++) {
    out[start + axis] -= margin * longest;
    out[start + 3 + axis] += margin * longest;
  }
}
