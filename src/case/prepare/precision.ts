import { formatNumber } from "../../common/format.ts";
import { faceInputs } from "../../engine/faces.ts";
import { fitsF32 } from "../../expression/rescale.ts";
import { sideAreaVector } from "../../mesh/geometry/geometry.ts";
import type { Problem } from "../../scheme/problem.ts";
import { samplesOfRun } from "../../scheme/samples.ts";
import { sourceInputs } from "../../scheme/sources/inputs.ts";

const F32_ROUNDING = 2 ** -24;
/** Of one rounding of the energy, over the pressures that matter. A run's error in pressure is about ten times that. */
const MAX_PRESSURE_ROUNDING = 5e-4;
/** Some thirty roundings. A wave of this relative height still keeps it to a tenth. */
const MIN_VARIATION = 2e-6;
/** Below this, a variation is the rounding of the cell averages in f64. */
const UNIFORM = 1e-12;

/** A cold stream is harmless where it meets a wall or another stream, since the pressure of that impact is what matters. */
function driftFault(
  { equations, mesh, patches }: Problem,
  state: Float64Array,
  ranges: number[][],
): string | undefined {
  const { dimension, variableCount } = equations;
  const [density, pressure] = [ranges[0][1], ranges[dimension + 1][1]];
  let impact = Math.hypot(...ranges.slice(1, dimension + 1).map(([least, greatest]) => greatest - least));
  for (const { type, sides } of patches) {
    for (const side of equations.boundaries[type].isImpermeable ? sides : []) {
      const [area, at] = [sideAreaVector(mesh, side), mesh.sideCells[side] * variableCount];
      const flow = area.reduce((sum, part, axis) => sum + part * state[at + 1 + axis], 0);
      impact = Math.max(impact, Math.abs(flow) / state[at] / Math.hypot(...area));
    }
  }
  const speed = Math.hypot(
    ...ranges.slice(1, dimension + 1).map(([least, greatest]) => Math.max(-least, greatest)),
  );
  const gamma = equations.parameters.gamma as number;
  const rounding =
    (F32_ROUNDING * (gamma - 1) * density * speed ** 2) / 2 / (pressure + density * impact ** 2);
  if (rounding <= MAX_PRESSURE_ROUNDING) return undefined;
  const mach = formatNumber(speed / Math.sqrt((gamma * pressure) / density), 2);
  return `the gas drifts at Mach ${mach}, where its pressure is lost in the rounding of its energy. Take the common velocity off, or`;
}

function faintnessFault({ equations, source }: Problem, ranges: number[][]): string | undefined {
  const sizes = ranges.map(([least, greatest], i) =>
    Math.max(-least, greatest, Number(equations.quantities[i].axis !== undefined)),
  );
  const variation = Math.max(...ranges.map(([least, greatest], i) => (greatest - least) / (sizes[i] || 1)));
  if (source || equations.gravity || variation < UNIFORM || variation >= MIN_VARIATION) return undefined;
  return `the state varies by only ${formatNumber(variation, 2)} of itself, which is lost in rounding. Scale the disturbance up, or`;
}

function inputFault(problem: Problem): string | undefined {
  const fits = [undefined, ...problem.patches].every((patch) =>
    fitsF32(faceInputs(problem, patch), samplesOfRun(problem, patch?.sides)),
  );
  if (fits && fitsF32(sourceInputs(problem), samplesOfRun(problem))) return undefined;
  return "an expression of t loses its digits, as by adding t to a far larger number. Write it in small differences, or";
}

/** Why single precision cannot hold this case, if it cannot. `ranges` are those of the primitive variables, in solver units. */
export function precisionFault(
  problem: Problem,
  state: Float64Array,
  ranges: number[][],
): string | undefined {
  const fault =
    (problem.equations.isGas ? driftFault(problem, state, ranges) : undefined) ??
    faintnessFault(problem, ranges) ??
    inputFault(problem);
  return fault && `A GPU computes in single precision, and ${fault} use the cpu back end, which has double.`;
}
