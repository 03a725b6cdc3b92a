import type { BoundaryMemory } from "./boundary-memory.ts";
import type { Quantity } from "./quantity.ts";

/** What a flux or a boundary sees at a Gauss point, in solver units. */
export interface FacePoint {
  /** The face value, and the average of the cell that it belongs to. */
  inner: Float64Array;
  average: Float64Array;
  /** Unit, out of that cell. */
  normal: Float64Array;
  /** The equations' `transport` there, then the boundary's values. */
  values: Float64Array;
  /** What the boundary's memory adds to the quantity that it holds. */
  shift?: number;
}

/** All of a boundary type but its f64 form. */
export interface BoundaryRules {
  /** A whole state, which `[initial]` stands in for, or keys of its own. `values` has them in this order. */
  keys: "state" | readonly Quantity[];
  /** Other solvers' words for it, from which a misnamed type gets its suggestion. */
  synonyms: readonly string[];
  /** An entry that names faces inside the mesh makes them a thin wall, with this boundary on both sides. */
  canBeThin?: boolean;
  /** It lets in gas of its own, so the scalars follow its keys. A whole state has them anyway. */
  isInflow?: boolean;
  /** The equations' `transport` is zero here. */
  stopsTransport?: boolean;
  /** The equations' vector has no part along the normal here, and the fits are held to that. */
  isTight?: boolean;
  /**
   * It sets no incoming wave. Unless the flow leaves faster than sound, any slope in the cell would feed that wave
   * without end, so the cell then runs at first order.
   */
  isOpen?: boolean;
  /** The highest degree of the fits in the two layers of cells beside it, for a type that reads only the average. */
  nearDegree?: number;
  memory?: Pick<BoundaryMemory<unknown>, "wgsl">;
  /** The body of `outer_state(inner: State, average: State, n: Vector, values: Inputs) -> State`. It may read `shift`. */
  wgsl(dimension: number): string;
}

/** A boundary gives the state beyond a face, and the flux does the rest. `Medium` is what its equations hand it. */
export interface Boundary<Medium> extends BoundaryRules {
  memory?: BoundaryMemory<Medium>;
  outerState(medium: Medium, point: FacePoint, outer: Float64Array): void;
}
