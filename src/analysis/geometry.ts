import { VOLUME_FIELD } from "../case/initial/earlier-state.ts";
import { buildMesh } from "../mesh/build.ts";
import { revolved, sweptVolumes } from "../mesh/geometry/revolved.ts";
import type { Cells, Mesh } from "../mesh/mesh.ts";
import type { CellValues } from "../mesh/transfer/gradients.ts";
import { Simplices } from "../mesh/transfer/simplices.ts";
import type { Loaded } from "./solution.ts";

/** A snapshot's cells, connected, with straight sides. */
export function meshOf({ snapshot, file }: Loaded): Mesh {
  const mesh = buildMesh({ ...snapshot.mesh, groups: [], notices: [] }, { source: file });
  return snapshot.isAxisymmetric && mesh.dimension === 2 ? revolved(mesh) : mesh;
}

/** The volumes that the run's averages are over: of curved cells, and of the rings of an axisymmetric run. */
export const trueVolumes = ({ snapshot }: Loaded, mesh: Mesh): Float64Array =>
  snapshot.fields[VOLUME_FIELD] ?? sweptVolumes(mesh);

/** Three numbers a cell, also in 2D. */
export function centroidsOf(mesh: Cells): Float64Array {
  const simplices = new Simplices(mesh);
  const centroids = new Float64Array(3 * mesh.cellShapes.length);
  for (let cell = 0; cell < mesh.cellShapes.length; cell++) {
    simplices.placeOn(cell);
    centroids.set(simplices.centroid, 3 * cell);
  }
  return centroids;
}

/** Columns of cell values as rows, for interpolation and transfer. */
export function asRows(mesh: Mesh, columns: readonly Float64Array[]): CellValues {
  const width = columns.length;
  const values = new Float64Array(width * mesh.cellCount).map(
    (_, at) => columns[at % width][Math.floor(at / width)],
  );
  return { mesh, values, width, isAllowed: () => true };
}

/** Node n is a corner of `cells[start[n] .. start[n + 1])`. */
export function cellsRoundNodes(mesh: Cells): { start: Int32Array; cells: Int32Array } {
  const { cellNodeStart, cellNodes } = mesh;
  const start = new Int32Array(mesh.nodes.length / mesh.dimension + 1);
  for (const node of cellNodes) start[node]++;
  for (let node = 1; node < start.length; node++) start[node] += start[node - 1];
  const cells = new Int32Array(cellNodes.length);
  for (let cell = 0; cell < mesh.cellShapes.length; cell++) {
    for (let corner = cellNodeStart[cell]; corner < cellNodeStart[cell + 1]; corner++) {
      cells[--start[cellNodes[corner]]] = cell;
    }
  }
  return { start, cells };
}
