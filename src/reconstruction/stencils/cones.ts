import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { floatsAt, integersAt } from "../routines.ts";

const CONE_NORMALS = floatsAt("CONE_NORMALS");
const CONE_WALLS = integersAt("CONE_WALLS");
const c = new Float64Array(3 * 8);

/** Tells the walk of the cones from a cell's centre through each of its faces. */
export function placeCones(mesh: Mesh, cell: number): void {
  const { nodes, cellNodes, cellNodeStart, cellCentroids, dimension } = mesh;
  for (let i = cellNodeStart[cell], corner = 0; i < cellNodeStart[cell + 1]; i++, corner += 3) {
    for (let axis = 0; axis < dimension; axis++)
      c[corner + axis] = nodes[cellNodes[i] * dimension + axis] - cellCentroids[cell * dimension + axis];
  }
  const { faces } = SHAPES[mesh.cellShapes[cell]];
  for (let cone = 0, at = 0; cone < faces.length; cone++) {
    const face = faces[cone];
    CONE_WALLS[cone] = face.length;
    for (let i = 0; i < face.length; i++, at += 3) {
      const a = 3 * face[i];
      const b = 3 * face[(i + 1) % face.length];
      const sign = i === 0 ? 1 : -1;
      const x = dimension === 2 ? -sign * c[a + 1] : c[a + 1] * c[b + 2] - c[a + 2] * c[b + 1];
      const y = dimension === 2 ? sign * c[a] : c[a + 2] * c[b] - c[a] * c[b + 2];
      const z = dimension === 2 ? 0 : c[a] * c[b + 1] - c[a + 1] * c[b];
      const length = Math.sqrt(x * x + y * y + z * z);
      CONE_NORMALS[at] = x / length;
      CONE_NORMALS[at + 1] = y / length;
      CONE_NORMALS[at + 2] = z / length;
    }
  }
}
