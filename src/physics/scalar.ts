import type { EquationSet, Parameters } from "./equation-set.ts";
import type { Quantity } from "./quantity.ts";

/** With these, a state in 3D still fits the WGSL matrix that holds it. */
export const MOST_SCALARS = 8;

/** Something that the flow carries, per unit mass, and that has no effect on it. Its name never reaches a shader. */
export interface Scalar {
  name: string;
  /** The range of what the case gives it, at the start and at the boundaries. */
  least: number;
  greatest: number;
  /** Whether it stays in that range, as it does unless a source changes it. */
  isBounded: boolean;
}

export const scalarsOf = ({ scalars = [] }: Parameters): Scalar[] => scalars as Scalar[];

/** The set with the keys that scalars of these names add to its states, inflows and sources. */
export function withScalarKeys(set: EquationSet, names: readonly string[]): EquationSet {
  if (names.length === 0) return set;
  const added = names.map((name): Quantity => ({ key: name, name, unit: () => 1, default: 0 }));
  const boundaries = Object.entries(set.boundaries).map(([type, rules]) => [
    type,
    rules.isInflow && rules.keys !== "state" ? { ...rules, keys: [...rules.keys, ...added] } : rules,
  ]);
  return {
    ...set,
    quantities: [...set.quantities, ...added],
    boundaries: Object.fromEntries(boundaries),
    sources: [...set.sources, ...names.map((key) => ({ key }))],
  };
}
