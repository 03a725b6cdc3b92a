import type { Expression } from "../expression/expression.ts";
import type { BoundaryRules, FacePoint } from "./boundary.ts";
import type { FaceFlow } from "./boundary-memory.ts";
import type { Diffusion } from "./diffusion.ts";
import type { FLUXES } from "./euler/fluxes/index.ts";
import type { Quantity } from "./quantity.ts";
import type { Scalar } from "./scalar.ts";
import type { Scales, Unit } from "./units.ts";
import type { View } from "./view.ts";

/** A key of `[equations]`. */
export type ParameterKey = {
  /** The fault, where a case gives the key to equations that lack it. Without one, it is ignored there. */
  misplaced?: string;
} & (
  | {
      /** A number, which expressions know by the key's name. */ kind: "constant";
      above: number;
      default: number;
    }
  | {
      /** A coefficient that must be given: an expression of the name `of` alone. */ kind: "law";
      of: string;
      example: string;
    }
  | { /** An expression for each axis. */ kind: "field"; example: string; isOptional?: boolean }
  | { /** Left out of the parameters unless it is true. */ kind: "flag" }
  | { /** The names of passive scalars, which become `Scalar`s. */ kind: "scalars" }
);

export type Parameters = Record<string, number | true | Expression[] | Scalar[]>;

/** What a case may say of one kind of equations, and how they are made from it. */
export interface EquationSet {
  keys: Record<string, ParameterKey>;
  /** The primitive variables. The first is the first conserved variable too, and errors are measured in it. */
  quantities: readonly Quantity[];
  boundaries: Record<string, BoundaryRules>;
  /** The keys of `[source]`, in the order of the conserved variables. */
  sources: readonly { key: string; isVector?: boolean }[];
  /** The choices of `scheme.flux` that make a difference. */
  fluxes: readonly string[];
  /** Where that is not the first of all fluxes. */
  defaultFlux?: keyof typeof FLUXES;
  /** By the name that `--field` takes. */
  views: Record<string, View>;
  /** Whether there are forces on boundaries. */
  hasPressure: boolean;
  create(parameters: Parameters, dimension: number): Physics;
}

/** A number for each state. `start` is where the state begins in its array. */
export type StateFunction<Result = number> = (state: Float64Array, start: number) => Result;

/** A column of the history: a function of the state, integrated over the mesh or at its least. */
export interface Total {
  name: string;
  kind: "integral" | "least";
  unit: Unit;
  value: StateFunction;
  /** The same, as an expression of `s: State`. */
  wgsl: string;
}

/** The eigenvectors of the flux along a normal, as square matrices by rows. */
export interface Characteristics {
  readonly fromConserved: Float64Array;
  readonly toConserved: Float64Array;
  placeAt(state: Float64Array, normal: Float64Array): void;
}

/** Writes the flux through unit area from the point's inner state to `outer`. */
export type FaceFlux = (point: FacePoint, outer: Float64Array, out: Float64Array) => void;

/** A force on the whole of a cell. */
export interface BodyForce {
  /** The key of `[equations]` that gives it, and its parts in the case's units. */
  key: string;
  acceleration: Expression[];
  /** Adds to `rate`, given the cell's averages of the state and of the acceleration. */
  add(average: Float64Array, acceleration: Float64Array, rate: Float64Array): void;
  /** Defines `body_force(average: State, acceleration: Vector) -> State`. */
  wgsl: string;
}

/**
 * What a ring round the x axis gains besides its faces' fluxes less its `ownFlux`. That needs the mean pressure on its
 * plane section, which exceeds the pressure of its average state by a weighted sum over its face values.
 */
export interface RingTerms {
  /** One term of that sum: the pressure's change from `average` to the value, parted into what is linear and the rest. */
  excess(average: Float64Array, values: Float64Array, start: number, linear: number, rest: number): number;
  /** Adds to `rate`. `spread` is one over the radius of the section's centroid. */
  add(average: Float64Array, excess: number, spread: number, rate: Float64Array): void;
  /** Defines `ring_excess(average, value, linear, rest) -> f32` and `ring_rate(average, excess, spread) -> State`. */
  wgsl: string;
}

/** What tells one problem's equations from another's. Checkpoints store it as JSON. */
export type Fingerprint = Record<string, unknown>;

/** The values of expressions at a fixed sample of cells. */
export type SampleField = (expressions: Expression[]) => number[];

/** Pieces of WGSL. They may use `State`, `Vector`, `state_of`, `all_finite` and `nearly_equal`, and all may use `state`. */
export interface PhysicsCode {
  /**
   * Defines `sizes(s) -> State`, against which each variable's rounding is judged,
   * `is_admissible(s) -> bool` and `fastest_speed(s, flow_weight) -> f32`; with `machAlong`, also
   * `is_subsonic(s, n) -> bool`; and with a pressure, `pressure(s) -> f32`.
   */
  state: string;
  /** Defines `primitives(s) -> State`, which holds what `toPrimitive` gives. */
  primitives: string;
  /** With `characteristics`. Defines `Waves`, `waves_at(mean, n)`, `to_fields(w, d)` and `from_fields(w, fields)`. */
  waves?(isLowMach?: boolean): string;
  /** Defines `positive_share(average: State, d: Points) -> f32`, where `Points` is an array of this many states. */
  positivity(points: number): string;
  /** Defines `face_flux(left, right, n, values: Inputs) -> State` and `own_flux(average, n) -> State`. */
  flux(name: string, isLowMach?: boolean): string;
  /** With `boundFaceValue`. Defines `bounded_value(average, value) -> State`. */
  bounds?: string;
  /** The body of `outer_state`, where it adds to the boundary's own, which is then `own_outer_state`. */
  outerState?(rules: BoundaryRules, valueCount: number): string;
}

/** All that the solver knows of its equations, for one dimension. States hold conserved variables in solver units. */
export interface Physics {
  /** Of each conserved variable. */
  units: Unit[];
  /** The velocity of a prescribed flow, in the case's units; empty where the state has its own. */
  transport: Expression[];
  /** The first of the conserved variables that form a vector, one for each axis, if there is one. */
  vectorStart?: number;
  /** For each of the last variables, which are carried without acting on the rest: the unit of its characteristic field. */
  passiveUnits?: number[];
  bodyForce?: BodyForce;
  /** With `axisymmetric`, unless the fluxes tell all. */
  ringTerms?: RingTerms;
  totals: Total[];
  /** What it means that a state stays inadmissible. */
  breakdownSymptom: string;
  wgsl: PhysicsCode;
  /** `range` gives the least and greatest value that the case gives a quantity. */
  scales(range: (key: string) => number[], transportSpeed: number): Omit<Scales, "length">;
  /** Column by column, in any consistent units. */
  toConserved(primitive: Float64Array[], conserved: Float64Array[], count: number): void;
  toPrimitive(state: Float64Array, start: number, out: Float64Array): void;
  /** Whether a stage may end with this state. */
  isAdmissible: StateFunction<boolean>;
  /** The same, but lenient enough for what another precision has admitted. */
  isSound: StateFunction<boolean>;
  /**
   * Of the state's own waves, where the part that is due to the flow counts `flowWeight` times. With a
   * `transport`, whose speed is known beforehand, it is 1.
   */
  fastestSpeed(state: Float64Array, start: number, flowWeight: number): number;
  pressure?: StateFunction;
  /** The velocity along a normal, over the speed of sound. */
  machAlong?(state: Float64Array, normal: Float64Array): number;
  characteristics?(isLowMach?: boolean): Characteristics;
  /** How much of a face's deviations from the average, one state per Gauss point, keeps its values admissible. */
  positiveShare(average: Float64Array, deviations: Float64Array): number;
  /** Changes a face value that could take the cell beyond its variables' bounds. */
  boundFaceValue?(average: Float64Array, values: Float64Array, start: number): void;
  flux(name: string, isLowMach?: boolean): FaceFlux;
  /** A flux of the cell's average that sums to zero round the cell. Leaving it out keeps uniform flow exact. */
  ownFlux(average: Float64Array, normal: Float64Array, out: Float64Array): void;
  outerState(boundaryType: string): (point: FacePoint, outer: Float64Array) => void;
  /** The f64 form of a boundary's `memory`. */
  recall?(boundaryType: string, face: FaceFlow, memory: Float64Array, rates: Float64Array): number;
  diffusion?(scales: Scales): Diffusion;
  /** More fields for the outputs, from those of the `quantities`. All are in the case's units. */
  derivedFields?(fields: Record<string, Float64Array>): Record<string, Float64Array>;
  fingerprint(sample: SampleField): Fingerprint;
  /** How a checkpoint's equations of the same type differ, in words that follow "with". */
  difference(theirs: Fingerprint, ours: Fingerprint, scales: Scales): string | undefined;
}
