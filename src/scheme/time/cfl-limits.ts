import { SHAPES, type ShapeName } from "../../mesh/shapes.ts";
import type { Problem } from "../problem.ts";

/** The fraction of a measured limit that a run may use. The limits are those of the worst meshes: regular ones. */
const MARGIN = 0.94;

/** The measured CFL numbers at which one family of cells turns unstable in 2D. docs/theory/time.md says how. */
interface Family {
  /** The values of κ at which the rows below hold. */
  flatnesses: number[];
  /** Of sound in slow vortical flow, for SSP-RK3, SSP-RK(4,3), and the integrators of nine and ten stages. */
  sound: Record<"short" | "middle" | "long", number[]>;
  /** Of advection in the worst direction, for SSP-RK(4,3). */
  flow: number[];
  /** Factors for orders 3 to 7. */
  soundByOrder: number[];
  flowByOrder: number[];
}

const TRIANGLES: Family = {
  flatnesses: [0.67, 0.83, 0.88, 0.93, 1],
  sound: {
    short: [0.65, 0.64, 0.61, 0.6, 0.56],
    middle: [1.16, 1.07, 0.98, 0.93, 0.84],
    long: [3.13, 3.13, 2.4, 2.21, 1.8],
  },
  flow: [1.73, 1.55, 1.3, 1.2, 0.98],
  soundByOrder: [1, 1, 1, 1, 0.93],
  flowByOrder: [1, 0.88, 1, 0.88, 1],
};

const SQUARES: Family = {
  flatnesses: [0.58, 0.71, 0.87, 1],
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
  const flatness = Math.max(0, (x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]));
  return values[upper - 1] + flatness * (values[upper] - values[upper - 1]);
}

/** The largest safe CFL numbers of a cell. */
export interface CflLimits {
  /** For a wave of any speed relative to the flow. */
  sound(cell: number): number;
  /** For what the flow carries. It is never less than `sound`. */
  flow(cell: number): number;
}

/** Limits are worked out for this many steps of κ, and a cell takes the next one up. */
const FLATNESS_STEPS = 2048;

/** Sound focuses on an axis. Cells within this many diameters of it were stable at 0.76 of their limit, and not at 0.87. */
const AXIS = { reach: 1.5, flatness: 0.7 };

type Setting = Pick<Problem, "mesh" | "scheme" | "integrator" | "flatness">;

function limitsAt(
  { mesh, scheme, integrator }: Setting,
  family: Family,
  flatness: number,
): [sound: number, flow: number] {
  const scaling = SCALINGS[integrator];
  // Stability depends on volume over surface, and D is 2 · dimension times that.
  const scale = (MARGIN * 2) / mesh.dimension;
  const measured = (row: number[], byOrder: number[]): number =>
    scale * byOrder[scheme.order - 3] * interpolate(family.flatnesses, row, flatness);
  const sound = scaling.sound * measured(family.sound[scaling.row], family.soundByOrder);
  // The flux damps a checkerboard by Σ A (|u · n| + c), in which the flow counts κ times as much as sound.
  const flow = Math.min(scaling.flow * measured(family.flow, family.flowByOrder), sound / flatness);
  // Sound also travels, as what the flow carries does.
  return [Math.min(sound, flow), flow];
}

export function cflLimits(setting: Setting): CflLimits {
  const { cellShapes, cellDiameters, radii } = setting.mesh;
  const flatnesses = setting.flatness;
  const table = new Float64Array(2 * SHAPES.length * (FLATNESS_STEPS + 1));
  const rowOf = (cell: number): number => {
    const step = Math.min(Math.ceil(flatnesses[cell] * FLATNESS_STEPS), FLATNESS_STEPS);
    const row = 2 * (step * SHAPES.length + cellShapes[cell]);
    if (table[row] === 0)
      table.set(limitsAt(setting, FAMILIES[SHAPES[cellShapes[cell]].name], step / FLATNESS_STEPS), row);
    return row;
  };
  const nearAxis = (cell: number): number =>
    radii && radii[cell] < AXIS.reach * cellDiameters[cell] ? AXIS.flatness : 1;
  return { sound: (cell) => nearAxis(cell) * table[rowOf(cell)], flow: (cell) => table[rowOf(cell) + 1] };
}
