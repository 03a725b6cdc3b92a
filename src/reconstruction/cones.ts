import type { Mesh } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";

/** A centre on the edge of two cones, as on a Cartesian diagonal, belongs to both. */
const TOLERANCE = 1e-6;

/** The cones from a cell's centre through each of its faces. */
export class Cones {
  private readonly mesh: Mesh;
  /** The inward unit normals of each cone's walls, three numbers each. */
  private readonly normals = new Float64Array(3 * 24);
  private readonly corners = new Float64Array(3 * 8);
  private faces: readonly (readonly number[])[] = [];

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  placeOn(cell: number): void {
    const { nodes, cellNodes, cellNodeStart, cellCentroids, dimension } = this.mesh;
    const { corners: c } = this;
    for (let i = cellNodeStart[cell], corner = 0; i < cellNodeStart[cell + 1]; i++, corner += 3) {
      for (let axis = 0; axis < dimension; axis++) {
        c[corner + axis] = nodes[cellNodes[i] * dimension + axis] - cellCentroids[cell * dimension + axis];
      }
    }
    this.faces = SHAPES[this.mesh.cellShapes[cell]].faces;
    let wall = 0;
    for (const face of this.faces) {
      for (let i = 0; i < face.length; i++) {
        const a = 3 * face[i];
        const b = 3 * face[(i + 1) % face.length];
        const turn = i === 0 ? 1 : -1;
        if (dimension === 2) this.setNormal(wall++, -turn * c[a + 1], turn * c[a], 0);
        else {
          const x = c[a + 1] * c[b + 2] - c[a + 2] * c[b + 1];
          const y = c[a + 2] * c[b] - c[a] * c[b + 2];
          this.setNormal(wall++, x, y, c[a] * c[b + 1] - c[a + 1] * c[b]);
        }
      }
    }
  }

  /** One bit per face, set if its cone holds row `row` of `offsets`. */
  containing(offsets: Float64Array, row: number): number {
    const { normals, faces } = this;
    const x = offsets[3 * row];
    const y = offsets[3 * row + 1];
    const z = offsets[3 * row + 2];
    const slack = -TOLERANCE * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    let bits = 0;
    for (let face = 0, n = 0; face < faces.length; face++) {
      let inside = 1;
      for (let wall = faces[face].length; wall > 0; wall--, n += 3) {
        inside &= +(normals[n] * x + normals[n + 1] * y + normals[n + 2] * z >= slack);
      }
      bits |= inside << face;
    }
    return bits;
  }

  private setNormal(wall: number, x: number, y: number, z: number): void {
    const length = Math.sqrt(x * x + y * y + z * z);
    this.normals[3 * wall] = x / length;
    this.normals[3 * wall + 1] = y / length;
    this.normals[3 * wall + 2] = z / length;
  }
}
