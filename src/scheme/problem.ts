import type { Expression } from "../expression/expression.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Mirror } from "../mesh/periodic/mirrors.ts";
import type { BoundaryRules } from "../physics/boundary.ts";
import type { BoundaryType, Equations } from "../physics/index.ts";
import type { Scales } from "../physics/quantity.ts";
import { type Quantity, quantitiesIn } from "../physics/quantity.ts";
import type { CellPlan, FitRules } from "../reconstruction/plan.ts";
import type { Adaptation } from "./adaptation.ts";
import type { Lines } from "./implicit/lines.ts";
import type { Scheme } from "./options.ts";
import type { Reports } from "./reports/reports.ts";
import type { IntegratorName } from "./time/integrators.ts";
import type { StepCaps } from "./time/step-caps.ts";

export interface BoundaryPatch {
  type: BoundaryType;
  sides: Int32Array;
  /** In the case's units, and in the order of `patchQuantities`. */
  values: Expression[];
  /** Whether each face has a boundary state, by which it lets eddies out. */
  isNonReflecting?: boolean;
  /** Whether all its sides lie in mirrors. */
  isMirrored?: boolean;
}

export interface Stepping {
  integrator: IntegratorName | "taylor6";
  /** No cell's CFL number for sound is greater. */
  cfl: number;
  /** Unless the case gave `cfl`, the flow's part of the fastest speed has its own, higher limit as well. */
  isCflGiven: boolean;
  /** With the implicit integrator, and only then. */
  lines?: Lines;
}

/** All that a back end needs to know of a case. But for its equations, it is plain data. */
export interface ProblemDefinition extends Stepping {
  mesh: Mesh;
  equations: Equations;
  scheme: Scheme;
  /** Time stands still. */
  isSteady: boolean;
  /** κ of each cell: see `measureFlatness`. */
  flatness: Float32Array;

  /** The end time in the case's units, over which time-dependent input is sampled; 0 when steady. */
  endTime: number;
  /** From this time on, in the case's units, the back end keeps time sums. */
  averageFrom?: number;
  /** Every side without a twin is in exactly one patch. */
  patches: BoundaryPatch[];
  /** The walls that stencils cross, into the mesh's image. */
  mirrors: Mirror[];
  /** What is added to each conserved variable, per unit of volume and time, in the case's units. */
  source?: Expression[];
  scales: Scales;
  /** Where sources or boundaries change in time, steps are no longer than these. */
  stepCaps?: StepCaps;
  reports?: Reports;
  /** Then `mesh` holds the roots. */
  adapt?: Adaptation;
  /** Why a device must not run this problem. */
  precisionFault?: string;
}

/** A definition, with what `discretise` works out from it. */
export interface Problem extends ProblemDefinition {
  /** By kind of cell. */
  plans: Record<number, CellPlan>;
  fitRules: FitRules;

  /** The sides at which fits are constrained, ascending and on shared memory. Each has a ghost. */
  wallSides: Int32Array;
}

export type AdaptiveProblem = Problem & { adapt: Adaptation };

export const isAdaptive = (problem: Problem): problem is AdaptiveProblem => problem.adapt !== undefined;

/** What kernels and records are specialised to. */
export type Method = Pick<
  Problem,
  "equations" | "scheme" | "isSteady" | "integrator" | "patches" | "source" | "scales"
>;

/** What the `values` of a boundary of this type stand for. */
export function patchQuantities({ boundaries, quantities, dimension }: Equations, type: string): Quantity[] {
  const { keys } = boundaries[type];
  return typeof keys === "string" ? quantities : quantitiesIn(dimension, keys);
}

export function rulesOf({ boundaries }: Equations, { type, isNonReflecting }: BoundaryPatch): BoundaryRules {
  return { ...boundaries[type], ...(isNonReflecting && boundaries[type].yielding) };
}

/** The sides of boundaries that are `isOpen`. */
export function openSides({ equations, patches, scheme }: Method): Set<number> {
  const open = patches.filter(
    ({ type }) => scheme["first-order-outflow"] && equations.boundaries[type].isOpen,
  );
  return new Set(open.flatMap(({ sides }) => [...sides]));
}

export function isCharacteristic({ equations, scheme }: Pick<Method, "equations" | "scheme">): boolean {
  // A linear scheme chooses nothing, so its variables make no difference.
  return equations.isGas && scheme.variables === "characteristic" && scheme.type !== "linear";
}

export const isClosed = ({ patches, equations }: Pick<Method, "patches" | "equations">): boolean =>
  patches.every(({ type }) => equations.boundaries[type].isImpermeable);

/** Whether sound returns for ever to walls with one-sided fits. `low-mach` would leave too little damping to keep it from growing. */
export function trapsSound(problem: Pick<Problem, "patches" | "equations" | "mirrors">): boolean {
  const [walls, mirrored] = [problem.patches, problem.mirrors].map((lists: { sides: ArrayLike<number> }[]) =>
    lists.reduce((count, { sides }) => count + sides.length, 0),
  );
  return isClosed(problem) && !problem.equations.viscosity && walls > mirrored;
}

/**
 * Whether each cell takes its own largest step. Such steps conserve nothing, and in a closed vessel it is the mass and
 * the energy that fix the steady state, so there all cells take the same.
 */
export const hasLocalSteps = (method: Method): boolean => method.isSteady && !isClosed(method);
