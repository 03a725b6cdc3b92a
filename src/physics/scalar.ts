import type { Givens } from "../wgsl/library.ts";
import { ownKeys } from "./boundary.ts";
import type { EquationSet, Parameters, Scalar } from "./equation-set.ts";
import type { Quantity } from "./quantity.ts";

/** With these, a state in 3D still fits the WGSL matrix that holds it. */
export const MAX_SCALARS = 8;

/** A carried quantity may pass its range by this fraction of it. With none, smooth extrema would be clipped. */
const RANGE_MARGIN = 0.004;

/** The constants of `room_in_range`, where these are the last variables of a state. */
export function rangeGivens(scalars: Scalar[], variableCount: number): Givens {
  const margin = ({ least, greatest, isBounded }: Scalar): number =>
    isBounded ? RANGE_MARGIN * (greatest - least) : 1e30;
  const others = new Array<number>(variableCount - scalars.length).fill(0);
  return {
    RANGE_LOW: [...others, ...scalars.map((scalar) => scalar.least - margin(scalar))],
    RANGE_HIGH: [...others, ...scalars.map((scalar) => scalar.greatest + margin(scalar))],
  };
}

export const scalarsOf = ({ scalars = [] }: Parameters): Scalar[] => scalars as Scalar[];

/** The set with the keys that scalars of these names add to its states, inflows and sources. */
export function withScalarKeys(set: EquationSet, names: readonly string[]): EquationSet {
  if (names.length === 0) return set;
  const added = names.map((name): Quantity => ({ key: name, name, unit: () => 1, default: 0 }));
  const boundaries = Object.entries(set.boundaries).map(([type, rules]) => [
    type,
    rules.isInflow ? { ...rules, keys: [...ownKeys(rules), ...added] } : rules,
  ]);
  return {
    ...set,
    quantities: [...set.quantities, ...added],
    boundaries: Object.fromEntries(boundaries),
    sources: [...set.sources, ...names.map((key) => ({ key }))],
  };
}
