import type { Expression } from "../expression/expression.ts";
import type { Mesh } from "../mesh/mesh.ts";

export const MAX_LEVELS = 12;

/** A side of the roots' boundary, or a part of one. */
export interface Division {
  /** The whole side whose boundary condition it has. */
  rootSide: number;
  /** Whether some of it lies in a mirror. */
  isMirrored: boolean;
  /** Left out if all its parts have that condition. */
  halves?: Division[];
}

/** How a problem's mesh follows its flow. */
export interface Adaptation {
  levels: number;
  threshold: number;
  where?: Expression;
  maxCells?: number;
  /** By side, for those whose parts have different boundary conditions. */
  divisions: Map<number, Division>;
  /** In solver units: the widest range that the case gives to a part of the velocity, or to what is advected. */
  featureRange: number;
  /** The initial state on any cells, in solver units. Left out if it is known on the roots alone. */
  initialOn?: (mesh: Mesh) => Float64Array;
}
