import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { formatNumber, formatPoint } from "../../common/format.ts";
import { sideAreaVector, sideCentre } from "../../mesh/geometry/geometry.ts";
import type { Problem } from "../../scheme/problem.ts";

/** Waves that leave through an outflow boundary draw gas in more gently than this. */
const MAX_MACH_GAINED = 0.3;

function openPatches({ equations, patches }: Problem): Problem["patches"] {
  return patches.filter(({ type }) => equations.boundaries[type].isOpen);
}

/**
 * An outflow boundary copies the cell inside it, so gas that has begun to enter there
 * goes on entering. Inflow that the case began with is meant.
 */
export function backflowWarning(
  { problem, initialState }: PreparedCase,
  state: Float64Array,
): string | undefined {
  const { equations, mesh } = problem;
  if (!equations.isGas) return undefined;
  const [machAlong, variableCount] = [equations.library.f64("normal_mach"), equations.variableCount];
  const inwardMach = (values: Float64Array, side: number): number => {
    const cell = values.subarray(mesh.sideCells[side] * variableCount);
    const area = Float64Array.from(sideAreaVector(mesh, side));
    return Math.max(0, -machAlong(cell, area) / Math.hypot(...area));
  };
  let [worst, most] = [-1, MAX_MACH_GAINED];
  for (const { sides } of openPatches(problem)) {
    for (const side of sides) {
      const gained = inwardMach(state, side) - inwardMach(initialState, side);
      if (gained > most) [worst, most] = [side, gained];
    }
  }
  if (worst < 0) return undefined;
  return (
    `Warning: gas enters through an outflow boundary at ${formatPoint(sideCentre(mesh, worst))}, ` +
    `at Mach ${formatNumber(inwardMach(state, worst), 2)}. Nothing holds its state there, so the result may be far off. ` +
    'Use type = "farfield" where gas does not leave faster than sound.'
  );
}
