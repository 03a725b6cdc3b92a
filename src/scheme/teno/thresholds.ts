import type { Mesh } from "../../mesh/mesh.ts";
import { type Equations, stateReader } from "../../physics/index.ts";
import type { Scales } from "../../physics/quantity.ts";
import type { CaseScheme, Scheme } from "../options.ts";

/** Entropy has no slope anywhere in isentropic flow, and is then judged by the slopes of the other waves. */
const POOLED_THRESHOLD = 0.2;
/** Times range² · (cell/domain)³: above β at a critical point, O(h⁴), and below β elsewhere, O(h²). */
const CUBIC_FACTOR = 40;
/** Of cell over domain. On a coarser mesh most fits are one-sided, and strong waves grow unless TENO is strict. */
const COARSEST_SIZE = 0.1;
/** A gas that is thin or cold in local indices has jumps there that are small beside its range. */
const MAX_RANGE_OVER_LEAST = 10;

function greatestRange(equations: Equations, state: Float64Array): number {
  if (!equations.isGas) return Infinity;
  const [pressure, stateOf] = [equations.library.f64("pressure"), stateReader(equations)];
  let least = Infinity;
  for (let cell = 0; cell < state.length / equations.variableCount; cell++)
    least = Math.min(least, state[cell * equations.variableCount], pressure(stateOf(state, cell)));
  return MAX_RANGE_OVER_LEAST * least;
}

/**
 * The defaults of the two thresholds of selection.wgsl. `ranges` are those of the initial state's variables, undefined for
 * one that jumps. Then the fixed threshold is zero: it would let ripples run ahead of a shock, and wake the gas at rest.
 */
export function defaultThresholds(
  {
    mesh,
    equations,
    scheme,
    scales,
  }: { mesh: Mesh; equations: Equations; scheme: CaseScheme; scales: Scales },
  state: Float64Array,
  ranges: (number | undefined)[],
): Pick<Scheme, "smoothness-threshold" | "pooled-threshold"> {
  const meanVolume = mesh.cellVolumes.reduce((sum, volume) => sum + volume) / mesh.cellCount;
  const size = meanVolume ** (1 / mesh.dimension) / scales.length;
  if (scheme.type !== "teno" || size > COARSEST_SIZE)
    return { "smoothness-threshold": ranges.map(() => 0), "pooled-threshold": 0 };
  const { variableCount, passiveUnits = [], isGas } = equations;
  const isCharacteristic = isGas && scheme.variables === "characteristic";
  const active = ranges.slice(0, variableCount - passiveUnits.length);
  const shared = active.includes(undefined)
    ? 0
    : Math.min(Math.max(...(active as number[])), greatestRange(equations, state));
  const passive = passiveUnits.map(
    (unit, k) => (ranges[active.length + k] ?? 0) / (isCharacteristic ? unit : 1),
  );
  return {
    "smoothness-threshold": [...active.map(() => shared), ...passive].map(
      (range) => CUBIC_FACTOR * size ** 3 * range ** 2,
    ),
    "pooled-threshold": isCharacteristic ? POOLED_THRESHOLD : 0,
  };
}
