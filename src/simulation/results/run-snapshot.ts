import type { Mesh } from "../../mesh/mesh.ts";
import type { Fields } from "../../physics/index.ts";

/** Flat arrays in the case's units and the mesh's own cell order. They are for reading only. */
export type SimulationMesh = Readonly<
  Pick<
    Mesh,
    "dimension" | "cellCount" | "nodes" | "cellNodeStart" | "cellNodes" | "cellCentroids" | "cellVolumes"
  >
>;

/** Which fields there are is known only from the case, so any name is allowed. */
export type CaseFields = Fields & Record<string, Float64Array>;

/** A moment of a run, as `onSnapshot` and `readRun` give it. */
export interface RunSnapshot {
  time: number;
  step: number;
  mesh: SimulationMesh;
  fields: CaseFields;
}

export function simulationMesh(mesh: Mesh): SimulationMesh {
  const { dimension, cellCount, nodes, cellNodeStart, cellNodes, cellVolumes } = mesh;
  const cellCentroids = mesh.curves?.centroids ?? mesh.cellCentroids;
  return { dimension, cellCount, nodes, cellNodeStart, cellNodes, cellCentroids, cellVolumes };
}
