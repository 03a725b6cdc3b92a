import { SHAPES, type ShapeName } from "../mesh/shapes.ts";
import { flowShares } from "./flow-shares.ts";
import type { Problem } from "./problem.ts";

/** The share of a measured limit that a run may use. The limits are those of the worst meshes: regular ones. */
const MARGIN = 0.94;

/** The measured CFL numbers at which one family of cells turns unstable in 2D. docs/method.md says how. */
interface Family {
  /** The values of κ at which the rows below hold. */
  shares: number[];
  /** Of sound in slow vortical flow, for SSP-RK3, SSP-RK(4,3), and the integrators of nine and ten stages. */
  sound: Record<"short" | "middle" | "long", number[]>;
  /** Of advection in the worst direction, for SSP-RK(4,3). */
  flow: number[];
  /** Factors for orders 3 to 7. */
  soundByOrder: number[];
  flowByOrder: number[];
}

const TRIANGLES: Family = {
  shares: [0.67, 0.83, 0.88, 0.93, 1],
  sound: {
    short: [0.65, 0.64, 0.61, 0.6, 0.56],
    middle: [1.16, 1.07, 0.98, 0.93, 0.84],
    long: [3.13, 3.13, 2.4, 2.21, 1.8],
  },
  flow: [1.73, 1.55, 1.3, 1.2, 0.98],
  soundByOrder: [1, 1, 1, 1, 0.96],
  flowByOrder: [1, 0.88, 1, 0.88, 1],
};

const SQUARES: Family = {
  shares: [0.58, 0.71, 0.87, 1],
  sound: { short: [0.67, 0.67, 0.65, 0.6], middle: [1.22, 1.22, 1.03, 0.85], long: [2.93, 2.93, 1.93, 1.7] },
  flow: [1.73, 1.44, 1.13, 0.98],
  soundByOrder: [1, 0.92, 1, 0.92, 1],
  flowByOrder: [1, 0.88, 1, 0.88, 1],
};

const FAMILIES: Record<ShapeName, Family> = {
  tri: TRIANGLES,
  quad: SQUARES,
  tet: TRIANGLES,
  hex: SQUARES,
  prism: TRIANGLES,
  pyramid: TRIANGLES,
};

/** Each integrator's row of limits for sound, and its factors on that row and on the row for flow. */
const SCALINGS: Record<Problem["integrator"], { row: keyof Family["sound"]; sound: number; flow: number }> = {
  ssprk3: { row: "short", sound: 1, flow: 0.68 },
  rk4: { row: "short", sound: 1.1, flow: 0.75 },
  taylor6: { row: "short", sound: 1.4, flow: 0.95 },
  ssprk43: { row: "middle", sound: 1, flow: 1 },
  ssprk93: { row: "long", sound: 1, flow: 1.83 },
  ssprk104: { row: "long", sound: 1, flow: 1.83 },
};

function interpolate(knots: number[], values: number[], x: number): number {
  let upper = 1;
  while (upper < knots.length - 1 && knots[upper] < x) upper++;
  const share = Math.max(0, (x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]));
  return values[upper - 1] + share * (values[upper] - values[upper - 1]);
}

/** The largest safe CFL numbers of a cell. */
export interface CflLimits {
  /** For a wave of any speed relative to the flow. */
  sound(cell: number): number;
  /** For what the flow carries. It is never less than `sound`. */
  flow(cell: number): number;
}

export function cflLimits({
  mesh,
  scheme,
  integrator,
}: Pick<Problem, "mesh" | "scheme" | "integrator">): CflLimits {
  const shares = flowShares(mesh);
  const scaling = SCALINGS[integrator];
  const families = SHAPES.map(({ name }) => FAMILIES[name]);
  // Stability depends on volume over surface, and D is 2 · dimension times that.
  const scale = (MARGIN * 2) / mesh.dimension;
  const measuredSound = (cell: number): number => {
    const family = families[mesh.cellShapes[cell]];
    const factor = scale * scaling.sound * family.soundByOrder[scheme.order - 3];
    return factor * interpolate(family.shares, family.sound[scaling.row], shares[cell]);
  };
  const flow = (cell: number): number => {
    const family = families[mesh.cellShapes[cell]];
    const factor = scale * scaling.flow * family.flowByOrder[scheme.order - 3];
    // The flux damps a checkerboard by Σ A (|u · n| + c), in which the flow counts κ times as much as sound.
    const damped = measuredSound(cell) / shares[cell];
    return Math.min(damped, factor * interpolate(family.shares, family.flow, shares[cell]));
  };
  // Sound also travels, as what the flow carries does.
  return { flow, sound: (cell) => Math.min(flow(cell), measuredSound(cell)) };
}
