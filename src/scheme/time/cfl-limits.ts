import { SHAPES, type ShapeName } from "../../mesh/shapes.ts";
import type { Problem } from "../problem.ts";
import { INTEGRATORS } from "./integrators.ts";
import { MEASURED } from "./measured-limits.ts";

/** The fraction of a measured limit that a run may use. The limits are those of the worst meshes: regular ones. */
const MARGIN = 0.94;
/**
 * The most for each stage of a step, where that matters. Above it a steady run's residual stalls beside a shock, and a
 * stage replaces so much of a cell's gas that what it carries leaves its range.
 */
const MAX_PER_STAGE = 0.28;

/** The CFL numbers at which one family of cells turns unstable in 2D, each for sound and for flow. docs/theory/time.md says how. */
interface Family {
  /** The values of κ at which `limits` hold. */
  flatnesses: number[];
  /** At order 5. */
  limits: Record<MeasuredIntegrator, number[][]>;
  /** Factors for orders 3 to 7. */
  byOrder: number[][];
}
type MeasuredIntegrator = keyof typeof MEASURED.quads.limits;

const { triangles, quads } = MEASURED;
const FAMILIES: Record<ShapeName, Family> = {
  tri: triangles,
  quad: quads,
  tet: triangles,
  hex: quads,
  prism: triangles,
  pyramid: triangles,
};

/** The measured integrator whose region of stability each one's is most like, and the ratio of their sizes. */
const SCALINGS: Record<Problem["integrator"], [MeasuredIntegrator, number]> = {
  ssprk3: ["ssprk3", 1],
  rk4: ["ssprk3", 1.1],
  taylor6: ["ssprk3", 1.4],
  ssprk43: ["ssprk43", 1],
  ssprk93: ["ssprk104", 0.96],
  ssprk104: ["ssprk104", 1],
  // Only for the `dt` that is reported.
  implicit: ["ssprk43", 1],
};

/** Beyond the last knot a limit falls as 1/κ, as that of a plane wave does. */
function interpolate(knots: number[], values: number[], x: number): number {
  const upper = knots.findIndex((knot) => knot >= x);
  if (upper < 0) return (values[knots.length - 1] * knots[knots.length - 1]) / x;
  if (upper === 0) return values[0];
  const share = (x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]);
  return values[upper - 1] + share * (values[upper] - values[upper - 1]);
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
const AXIS = { reach: 1.5, factor: 0.7 };

type Setting = Pick<Problem, "mesh" | "scheme" | "integrator" | "flatness" | "isSteady" | "equations">;

function limitsAt(
  { mesh, scheme, integrator, isSteady, equations }: Setting,
  family: Family,
  flatness: number,
): [sound: number, flow: number] {
  const [measured, ratio] = SCALINGS[integrator];
  // Stability depends on volume over surface, and D is 2 · dimension times that.
  const scale = (MARGIN * 2) / mesh.dimension;
  const most =
    isSteady || (equations.isGas && equations.keepsRange)
      ? MAX_PER_STAGE * INTEGRATORS[integrator].length
      : Infinity;
  const [sound, flow] = [0, 1].map((part) => {
    const row = family.limits[measured].map((limits) => limits[part]);
    return (
      scale *
      Math.min(
        most,
        ratio * family.byOrder[scheme.order - 3][part] * interpolate(family.flatnesses, row, flatness),
      )
    );
  });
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
    radii && radii[cell] < AXIS.reach * cellDiameters[cell] ? AXIS.factor : 1;
  return { sound: (cell) => nearAxis(cell) * table[rowOf(cell)], flow: (cell) => table[rowOf(cell) + 1] };
}
