import type { Expression } from "../expression/expression.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Diffusion } from "../physics/diffusion.ts";
import type { BoundaryType, Equations, FluxName } from "../physics/index.ts";
import { type Quantity, quantitiesIn } from "../physics/quantity.ts";
import type { Scales } from "../physics/units.ts";
import type { Allowance } from "./allowance.ts";
import type { IntegratorName } from "./integrators.ts";

export interface Scheme {
  type: "teno" | "cweno" | "weno" | "linear";
  /** 3 to 7: polynomials of degree `order` − 1 on the large stencil. */
  order: number;
  variables: "characteristic" | "conserved";
  flux: FluxName;
  /** Whether the flux's dissipation scales with the local Mach number. */
  isLowMach?: boolean;
  /** Whether the equations need gradients on the faces. */
  hasSlopes?: boolean;
  /** TENO's C_T. */
  cutoff: number;
  allowance?: Allowance;
  /** CWENO's d′, or the linear weight of WENO's central stencil. */
  centralWeight: number;
  limiter: "none" | "extended-bounds";
}

export interface BoundaryPatch {
  type: BoundaryType;
  sides: Int32Array;
  /** In the case's units, and in the order of `patchQuantities`. */
  values: Expression[];
}

export interface Stepping {
  integrator: IntegratorName | "taylor6";
  /** No cell's CFL number for sound is greater. */
  cfl: number;
  /**
   * With `given`, every cell takes `cfl`. With `capped`, no cell goes beyond its own limit. With `largest`, the
   * flow's share of the fastest speed has its own, higher limit as well.
   */
  stepRule: "given" | "capped" | "largest";
}

/** All that a back end needs to know of a case. */
export interface Problem extends Stepping {
  mesh: Mesh;
  equations: Equations;
  scheme: Scheme;
  /** Each cell takes its own largest step, and time stands still. */
  steady: boolean;
  /** The end time in the case's units, over which time-dependent input is sampled; 0 when steady. */
  endTime: number;
  /** From this time on, in the case's units, the back end keeps time sums. */
  averageFrom?: number;
  /** Every side without a twin is in exactly one patch. */
  patches: BoundaryPatch[];
  /** What is added to each conserved variable, per unit of volume and time, in the case's units. */
  source?: Expression[];
  scales: Scales;
}

/** What kernels and records are specialised to. */
export type Method = Pick<
  Problem,
  "equations" | "scheme" | "steady" | "integrator" | "patches" | "source" | "scales"
>;

/** Each call makes its own scratch space, so keep the result. */
export const diffusionOf = ({
  equations,
  scales,
}: Pick<Problem, "equations" | "scales">): Diffusion | undefined => equations.diffusion?.(scales);

/** What the `values` of a boundary of this type stand for. */
export function patchQuantities({ boundaries, quantities, dimension }: Equations, type: string): Quantity[] {
  const { keys } = boundaries[type];
  return keys === "state" ? quantities : quantitiesIn(dimension, keys);
}

/** The sides of boundaries that are `isOpen`. */
export function openSides({ equations, patches }: Pick<Problem, "equations" | "patches">): Set<number> {
  const open = patches.filter(({ type }) => equations.boundaries[type].isOpen);
  return new Set(open.flatMap(({ sides }) => [...sides]));
}

/** Whether TENO's cut-off gives way to a ramp. */
export const isRamped = ({ scheme, steady }: Method): boolean => steady && scheme.type === "teno";

export function isCharacteristic({ equations, scheme }: Pick<Method, "equations" | "scheme">): boolean {
  return equations.characteristics !== undefined && scheme.variables === "characteristic";
}
