import type { Functions } from "../wgsl/library.ts";
import type { Quantity } from "./quantity.ts";

/** A type of `[[boundary]]`. It gives the state beyond a face, and the flux does the rest. */
export interface BoundaryRules {
  /** A whole state, which `[initial]` stands in for; the state at the start, with no keys; or keys of its own. The functions' `values` have them in this order. */
  keys: "state" | "initial" | readonly Quantity[];
  /** Other solvers' words for it, from which a misnamed type gets its suggestion. */
  synonyms: readonly string[];
  /** The WGSL function that stands for `outer_state`. */
  outerState: keyof Functions;
  /** The one that stands for `boundary_value`. With it, the outer state alone gives the flux. */
  innerState?: keyof Functions;
  /** What takes the place of these rules with `reflecting = false`. */
  yielding?: Partial<BoundaryRules>;
  /** The one that stands for `viscous_boundary`. Left out, nothing changes along the normal: extrapolating that is unstable. */
  viscousFlux?: keyof Functions;
  /** An entry that names faces inside the mesh makes them a thin wall, with this boundary on both sides. */
  canBeThin?: boolean;
  /** It lets in gas of its own, so the scalars follow its keys. A whole state has them anyway. */
  isInflow?: boolean;
  /** Nothing flows through it. A prescribed velocity is zero here, and the fits of a gas are constrained to that. */
  isImpermeable?: boolean;
  /** Where it is flat, the flow is symmetric about it. */
  isMirror?: boolean;
  /**
   * It sets no incoming wave. Unless the flow leaves faster than sound, any slope in the cell would feed that wave
   * without end, so the cell then runs at first order.
   */
  isOpen?: boolean;
  /** The highest degree of the fits in the two layers of cells beside it, for a type that lets waves in. */
  nearDegree?: number;
  /** What stays fixed while the cell beside it changes, which the implicit method must know. Left out, all waves leave. */
  holds?: "state" | "pressure" | "total pressure" | "velocity";
  /** What it holds on average, if it can let eddies out: see non-reflecting.wgsl. */
  nonReflecting?: "pressure" | "invariant";
}

/** The keys that a type has besides those of a state. */
export const ownKeys = ({ keys }: BoundaryRules): readonly Quantity[] =>
  typeof keys === "string" ? [] : keys;
