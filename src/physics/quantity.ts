import type { Unit } from "./units.ts";

/** A value that a case gives at each point, in `[initial]` or at a boundary. */
export interface Quantity<Key extends string = string> {
  key: Key;
  /** What messages call it, and the output field that holds it. */
  name: string;
  unit: Unit;
  /** Set for a part of a vector. A mesh without this axis does without the part. */
  axis?: number;
  /** Without one, the key must be given. */
  default?: number;
  /** It may be left out though it has no default. It comes last, and the values are then one fewer. */
  isOptional?: boolean;
  isPositive?: boolean;
  /** The parts share one key, which holds them as a list, and together they point into the mesh. */
  isDirection?: boolean;
}

export function quantitiesIn(dimension: number, quantities: readonly Quantity[]): Quantity[] {
  return quantities.filter(({ axis = 0 }) => axis < dimension);
}
