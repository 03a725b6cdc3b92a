import type { Expression } from "../expression/expression.ts";
import type { Mesh } from "../mesh/mesh.ts";

export type Equations = { type: "euler"; gamma: number } | { type: "advection"; velocity: Expression[] };

export interface Scheme {
  type: "teno" | "cweno" | "weno" | "linear";
  /** 3 to 7: polynomials of degree `order` − 1 on the large stencil. */
  order: number;
  variables: "characteristic" | "conserved";
  flux: "hll" | "hllc" | "rusanov";
  /** TENO's C_T. */
  cutoff: number;
  /** CWENO's d′, or the linear weight of WENO's central stencil. */
  centralWeight: number;
  limiter: "none" | "extended-bounds";
}

export type BoundaryType = "wall" | "state" | "outflow" | "farfield" | "pressure-outlet";

export interface BoundaryPatch {
  type: BoundaryType;
  sides: Int32Array;
  /**
   * In the case's units. `state` and `farfield`: density, each velocity component and pressure, or q.
   * `pressure-outlet`: pressure. Otherwise none.
   */
  values: Expression[];
}

/**
 * One solver unit of each quantity, in the case's units; ε is absolute, so back ends need values near one.
 * Pressure and energy go by density · velocity², time by length / velocity, and q by `density`.
 */
export interface Scales {
  length: number;
  density: number;
  velocity: number;
}

/** All that a back end needs to know of a case. */
export interface Problem {
  mesh: Mesh;
  equations: Equations;
  scheme: Scheme;
  integrator: "ssprk3" | "rk4" | "taylor6";
  cfl: number;
  /** Each cell takes its own largest step, and time stands still. */
  steady: boolean;
  /** The end time in the case's units, over which time-dependent input is sampled; 0 when steady. */
  endTime: number;
  /** Every side without a twin is in exactly one patch. */
  patches: BoundaryPatch[];
  scales: Scales;
}

/**
 * The sides where a gas is copied outward. Unless it leaves there faster than sound, a wave comes in that nothing
 * sets, and any slope in the cell would feed it without end. Such a cell then runs at first order.
 */
export function outflowSides({ equations, patches }: Pick<Problem, "equations" | "patches">): Set<number> {
  const open = patches.filter(({ type }) => type === "outflow" && equations.type === "euler");
  return new Set(open.flatMap(({ sides }) => [...sides]));
}

/** A state holds, cell after cell, density, momentum and total energy, or q, in solver units. */
export function variableCount({
  equations,
  mesh,
}: {
  equations: Pick<Equations, "type">;
  mesh: Pick<Mesh, "dimension">;
}): number {
  return equations.type === "euler" ? mesh.dimension + 2 : 1;
}
