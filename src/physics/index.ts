import { Library } from "../wgsl/library.ts";
import { advection } from "./advection/index.ts";
import type { EquationSet, Parameters, Physics } from "./equation-set.ts";
import { FLUX_NAMES } from "./euler/fluxes/index.ts";
import { euler } from "./euler/index.ts";
import { navierStokes } from "./navier-stokes/index.ts";
import { type Quantity, quantitiesIn } from "./quantity.ts";
import { scalarsOf, withScalarKeys } from "./scalar.ts";
import type { View } from "./view.ts";

/** By `equations.type`. The first is the default. */
const SETS = { euler, "navier-stokes": navierStokes, advection } satisfies Record<string, EquationSet>;

type Sets = typeof SETS;
type ValueOf<Table> = Table extends unknown ? Table[keyof Table] : never;
type KeyOf<Table> = Table extends unknown ? keyof Table : never;
type Boundaries = ValueOf<Sets>["boundaries"];

export type EquationsType = keyof Sets;
export type FluxName = (typeof FLUX_NAMES)[number];
export type ViewName = KeyOf<ValueOf<Sets>["views"]>;
export type BoundaryType = KeyOf<Boundaries>;
/** The keys of `[initial]` and `[exact]`, and of the values of `[[boundary]]`. */
export type StateKey = ValueOf<Sets>["quantities"][number]["key"];
export type ExactKey = ValueOf<Sets>["quantities"][0]["key"];
export type BoundaryKey = StateKey | Exclude<ValueOf<Boundaries>["keys"], string>[number]["key"];

/** The keys of `[equations]` as users write them. */
export type EquationsInput<Value> = {
  type?: EquationsType;
  gamma?: Value;
  viscosity?: Value;
  prandtl?: Value;
  "gas-constant"?: Value;
  schmidt?: Value;
  velocity?: Value[];
  gravity?: Value[];
  scalars?: string[];
  axisymmetric?: boolean;
};

/** The state at a point, in the case's units. Velocities default to 0. */
export type PointState = { rho: number; u?: number; v?: number; w?: number; p: number } | { q: number };

/** One value a cell in the case's units; `velocity` has three, also in 2D. */
export type Fields =
  | { density: Float64Array; velocity: Float64Array; pressure: Float64Array; temperature?: Float64Array }
  | { q: Float64Array };

export const EQUATION_SETS: Record<EquationsType, EquationSet> = SETS;
export const EQUATIONS_TYPES = Object.keys(SETS) as EquationsType[];
export const VIEWS: Record<ViewName, View> = Object.assign(
  {},
  ...Object.values(SETS).map(({ views }) => views),
);
export { FLUX_NAMES };

/** Plain data, which can travel to another process. */
export interface EquationsDescription {
  type: EquationsType;
  parameters: Parameters;
  dimension: number;
}

/** The equations of one problem. */
export interface Equations extends EquationsDescription, Physics, Pick<EquationSet, "boundaries" | "fluxes"> {
  /** The number of variables in a state. */
  variableCount: number;
  quantities: Quantity[];
  /** The functions that need neither a scheme nor units. */
  library: Library;
}

const PRECISION = {
  ROUNDING: { wgsl: "const ROUNDING = 0x1p-23f;", f64: 0 },
  TINY: { wgsl: "const TINY = 1e-30f;", f64: 1e-300 },
};

export function createEquations({ type, parameters, dimension }: EquationsDescription): Equations {
  const { boundaries, fluxes, quantities, create } = withScalarKeys(
    EQUATION_SETS[type],
    scalarsOf(parameters).map(({ name }) => name),
  );
  const physics = create(parameters, dimension);
  return {
    ...physics,
    type,
    parameters,
    dimension,
    boundaries,
    fluxes,
    variableCount: physics.units.length,
    library: new Library({
      ...PRECISION,
      ...physics.givens,
      DIMENSION: dimension,
      VARIABLES: physics.units.length,
    }),
    quantities: quantitiesIn(dimension, quantities),
  };
}

/** The parameters that are plain numbers. */
export function constantsOf(parameters: Record<string, unknown>): Record<string, number> {
  return Object.fromEntries(
    Object.entries(parameters).filter((entry): entry is [string, number] => typeof entry[1] === "number"),
  );
}

/** Returns what copies the state of a row out of an array of them. The copy lasts until the next call. */
export function stateReader({
  variableCount,
}: Pick<Equations, "variableCount">): (states: Float64Array, row: number) => Float64Array {
  const state = new Float64Array(variableCount);
  return (states, row) => {
    for (let i = 0; i < variableCount; i++) state[i] = states[row * variableCount + i];
    return state;
  };
}
