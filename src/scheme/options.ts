import type { FluxName } from "../physics/index.ts";

/** Every numerical rule, by its key in `[scheme]`. docs/theory/rules.md gives each one's formula and reason. */
export interface Scheme {
  type: "teno" | "cweno" | "weno" | "linear";
  /** 3 to 7: polynomials of degree `order` − 1 on the large stencil. */
  order: number;
  variables: "characteristic" | "conserved";
  flux: FluxName;
  "low-mach": boolean;
  /** TENO's C_T. */
  cutoff: number;
  /** CWENO's d′, or the linear weight of WENO's large stencil. */
  "central-weight": number;
  limiter: "none" | "extended-bounds" | "range";
  positivity: boolean;

  // TENO's choice of stencils.
  selection: "cutoff" | "ramp";
  hybrid: boolean;
  "smoothness-threshold": number;
  "pooled-threshold": number;
  "beta-unit": "volume" | "edge";

  // Stencils and fits.
  "distance-weights": boolean;
  "graded-distance": boolean;
  "prism-cones": boolean;
  "thin-layers": "straighten" | "plain";
  "mirror-walls": boolean;
  "wall-constraint": boolean;
  "open-boundary-taper": boolean;
  "first-order-outflow": boolean;

  // Time steps.
  "step-limits": boolean;
}

/** A scheme as a case gives it, with the fixed defaults filled in. */
export type CaseScheme = Omit<Scheme, "smoothness-threshold" | "low-mach"> & Partial<Scheme>;

export const DEFAULT_SCHEME: CaseScheme = {
  type: "teno",
  order: 5,
  variables: "characteristic",
  flux: "hll-hllc",

  cutoff: 1e-6,
  "central-weight": 1e4,
  limiter: "none",
  positivity: true,
  selection: "cutoff",
  hybrid: true,
  "pooled-threshold": 0.2,
  "beta-unit": "volume",
  "distance-weights": true,
  "graded-distance": true,
  "prism-cones": true,
  "thin-layers": "straighten",

  "mirror-walls": true,
  "wall-constraint": true,
  "open-boundary-taper": true,
  "first-order-outflow": true,
  "step-limits": true,
};

/**
 * What `time.steady` changes of the defaults. A choice of stencils that jumps leaves no steady state for any method to
 * find, so a ramp takes the place of the cut-off, and the ramp's own ε that of the tests for smooth flow.
 */
export const STEADY_SCHEME: Partial<Scheme> = {
  selection: "ramp",
  hybrid: false,
  "smoothness-threshold": 0,
  "pooled-threshold": 0,
};

/** The scheme as published. Its cases break down without `positivity` and `first-order-outflow`, so those stay. */
export const PAPER_SCHEME: Partial<Scheme> = {
  flux: "hll",
  "low-mach": false,
  hybrid: false,
  "smoothness-threshold": 0,
  "pooled-threshold": 0,
  "beta-unit": "edge",
  "distance-weights": false,
  "graded-distance": false,
  "prism-cones": false,
  "thin-layers": "plain",
  "mirror-walls": false,
  "wall-constraint": false,
  "open-boundary-taper": false,
};
export const PAPER_STEPPING = { integrator: "ssprk3", cfl: 0.4 } as const;

export const schemeName = ({ type, order }: { type: string; order: number }): string =>
  `${type === "linear" ? "Linear" : type.toUpperCase()}${order}`;
