import type { Expression } from "../expression/expression.ts";
import type { Functions, Givens } from "../wgsl/library.ts";
import type { BoundaryRules } from "./boundary.ts";
import type { Quantity, Scales, Unit } from "./quantity.ts";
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

/** Something that the flow carries, per unit mass, and that has no effect on it. Its name never reaches a shader. */
export interface Scalar {
  name: string;
  /** The range of what the case gives it, at the start and at the boundaries. */
  least: number;
  greatest: number;
  /** Whether it stays in that range, as it does unless a source changes it. */
  isBounded: boolean;
}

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
  /** By the name that `--field` takes. */
  views: Record<string, View>;
  /** Whether there are forces on boundaries. */
  hasPressure: boolean;
  create(parameters: Parameters, dimension: number): Physics;
}

/** A column of the history: a function of the state, integrated over the mesh or at its least. */
export interface Total {
  name: string;
  kind: "integral" | "least";
  unit: Unit;
  /** The WGSL function, and the index of a variable that it takes after the state. */
  of: Extract<keyof Functions, `total_${string}` | "mass_fraction">;
  variable: number;
  /** With -1 and a negative unit, the least value is the greatest. */
  sign?: number;
}

/** What tells one problem's equations from another's. Checkpoints store it as JSON. */
export type Fingerprint = Record<string, unknown>;

/** The values of expressions at a fixed sample of cells. */
export type SampleField = (expressions: Expression[]) => number[];

/** The viscous part of the equations. */
export interface Viscosity {
  /** With `t` for the temperature. It stands for `viscosity_law`. */
  law: Expression;
  givens(scales: Scales): Givens;
  /** The key to blame and why, if the law makes no sense at this internal energy, in solver units. */
  fault(energy: number, scales: Scales): [key: string, message: string] | undefined;
}

/** All that the solver knows of its equations, for one dimension. The formulas are in the .wgsl files. */
export interface Physics {
  /** Of each conserved variable. */
  units: Unit[];
  /** What stands for each function that equations.wgsl asks for, and the constants that those need. */
  givens: Givens;
  /** The same for a flux, and for a boundary. */
  fluxGivens(flux: string, isLowMach: boolean): Givens;
  boundaryGivens(rules: BoundaryRules): Givens;
  /** A prescribed velocity, in the case's units; empty where the state has its own. */
  advectionVelocity: Expression[];
  /** Whether the state is a gas's: then it has a momentum from variable 1 on, a pressure and characteristic variables. */
  isGas: boolean;
  /** For each of the last variables, which are carried without acting on the rest: the unit of its characteristic variable. */
  passiveUnits?: number[];
  /** Whether `keep_in_range` does anything. */
  keepsRange: boolean;
  /** In the case's units. */
  gravity?: Expression[];
  /** Whether a cell has the source of axisymmetry.wgsl. */
  hasAxisymmetricSource?: boolean;
  viscosity?: Viscosity;
  totals: Total[];
  /** What it means that a state stays inadmissible. */
  breakdownSymptom: string;
  /** `range` gives the least and greatest value that the case gives a quantity. */
  scales(range: (key: string) => number[], advectionSpeed: number): Omit<Scales, "length">;
  /** Column by column, in any consistent units. */
  toConserved(primitive: Float64Array[], conserved: Float64Array[], count: number): void;
  /** More fields for the outputs, from those of the `quantities`. All are in the case's units. */
  derivedFields?(fields: Record<string, Float64Array>): Record<string, Float64Array>;
  fingerprint(sample: SampleField): Fingerprint;
  /** How a checkpoint's equations of the same type differ, in words that follow "with". */
  difference(theirs: Fingerprint, ours: Fingerprint, scales: Scales): string | undefined;
}
