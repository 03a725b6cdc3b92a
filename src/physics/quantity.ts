/** One solver unit of each base quantity, in the case's units. ε is absolute, so back ends need values near one. */
export interface Scales {
  length: number;
  density: number;
  velocity: number;
}

/** One solver unit of a quantity, in the case's units. */
export type Unit = (scales: Scales) => number;

export const UNITS = {
  density: ({ density }) => density,
  velocity: ({ velocity }) => velocity,
  momentum: ({ density, velocity }) => density * velocity,
  energy: ({ density, velocity }) => density * velocity * velocity,
  pressure: ({ density, velocity }) => density * velocity ** 2,
} satisfies Record<string, Unit>;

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
