import { isCharacteristic, type Problem } from "./problem.ts";

/**
 * What TENO takes off the large stencil's β before it weighs the stencils. Where a field has no slope, its βs are
 * all tiny and their ratios are chance, so the paper's test leaves the large stencil in flow that is smooth.
 */
export interface Allowance {
  /** For each field, in solver units. */
  fixed: number[];
  /** The first fields, which have one unit. Each also gets `SHARE_OF_SLOPES` of the sum of their least βs. */
  pooled: number;
}

/** Entropy has no slope anywhere in isentropic flow, and is then judged by the slopes of the other waves. */
export const SHARE_OF_SLOPES = 0.2;
/** Times range² · (cell/domain)³: above β at a critical point, O(h⁴), and below β elsewhere, O(h²). */
const CUBIC_FACTOR = 40;
/** Of cell over domain. On a coarser mesh most fits are one-sided, and strong waves grow unless TENO is strict. */
const COARSEST_SIZE = 0.1;
/** A gas that is thin or cold in places has jumps there that are small beside its range. */
const MOST_RANGE_OVER_LEAST = 10;

type Surveyed = Pick<Problem, "mesh" | "equations" | "scheme" | "scales">;

function greatestRange({ equations: { width, pressure } }: Surveyed, state: Float64Array): number {
  let least = Infinity;
  for (let start = 0; pressure && start < state.length; start += width)
    least = Math.min(least, state[start], pressure(state, start));
  return MOST_RANGE_OVER_LEAST * least;
}

/**
 * `ranges` are those of the initial state's variables, undefined for one that jumps. Then there is no fixed allowance:
 * it would let ripples run ahead of a shock, and wake the gas at rest.
 */
export function allowanceFor(
  problem: Surveyed,
  state: Float64Array,
  ranges: (number | undefined)[],
): Allowance | undefined {
  const { mesh, equations, scheme, scales } = problem;
  if (scheme.type !== "teno") return undefined;
  const meanVolume = mesh.cellVolumes.reduce((sum, volume) => sum + volume) / mesh.cellCount;
  const size = meanVolume ** (1 / mesh.dimension) / scales.length;
  if (size > COARSEST_SIZE) return { fixed: ranges.map(() => 0), pooled: 0 };
  const { width, passiveUnits = [] } = equations;
  const inWaves = isCharacteristic(problem);
  const active = ranges.slice(0, width - passiveUnits.length);
  const shared = active.includes(undefined)
    ? 0
    : Math.min(Math.max(...(active as number[])), greatestRange(problem, state));
  const passive = passiveUnits.map((unit, k) => (ranges[active.length + k] ?? 0) / (inWaves ? unit : 1));
  return {
    fixed: [...active.map(() => shared), ...passive].map((range) => CUBIC_FACTOR * size ** 3 * range ** 2),
    pooled: inWaves ? active.length : 0,
  };
}
