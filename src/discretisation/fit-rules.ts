import type { Mesh } from "../mesh/mesh.ts";
import { sharedArray } from "../mesh/shared-array.ts";
import type { FitRules } from "../reconstruction/fit-rules.ts";
import { hasOpposite } from "../reconstruction/layers.ts";
import type { Problem } from "./problem.ts";
import { wallsOf } from "./walls.ts";

/** Below this order, one-sided fits are stable as they are. */
const LEAST_TAPERED_ORDER = 5;
/** That of the third and fourth layers. */
const INNER_DEGREE = 4;

/** Lowers the degree of the cells of these sides, and then of each further layer, to the next of `byDepth`. */
function taper(
  { cellSideStart, sideCells, sideTwins }: Mesh,
  sides: Int32Array,
  byDepth: number[],
  degrees: Uint8Array,
): void {
  let front = new Set(Array.from(sides, (side) => sideCells[side]));
  for (const degree of byDepth) {
    const next = new Set<number>();
    for (const cell of front) {
      degrees[cell] = Math.min(degrees[cell] || degree, degree);
      for (const twin of sideTwins.subarray(cellSideStart[cell], cellSideStart[cell + 1]))
        if (twin >= 0) next.add(sideCells[twin]);
    }
    front = next;
  }
}

/**
 * Between layers of cells, a one-sided fit of degree 4 or more amplifies the waves that enter. Beside a boundary that
 * reads only averages such a fit gains nothing, so there the degree tapers off.
 */
function taperedDegrees({ mesh, equations, scheme, patches }: Problem): Uint8Array | undefined {
  if (scheme.order < LEAST_TAPERED_ORDER) return undefined;
  const { cellSideStart, sideCells, cellShapes } = mesh;
  const isLayered = (side: number): boolean =>
    hasOpposite(cellShapes[sideCells[side]], side - cellSideStart[sideCells[side]]);
  let degrees: Uint8Array | undefined;
  for (const { type, sides } of patches) {
    const { nearDegree } = equations.boundaries[type];
    if (!nearDegree || !sides.some(isLayered)) continue;
    degrees ??= sharedArray(Uint8Array, mesh.cellCount);
    taper(mesh, sides.filter(isLayered), [nearDegree, nearDegree, INNER_DEGREE, INNER_DEGREE], degrees);
  }
  return degrees;
}

/**
 * Without viscosity nothing damps the streaks that high degrees leave along a wall in thin layers, and no boundary layer
 * needs those degrees. A steady run would never settle.
 */
const hasPlainLayers = ({ steady, scheme, equations }: Problem): boolean =>
  steady && !scheme.hasSlopes && equations.vectorStart !== undefined;

const found = new WeakMap<Problem, FitRules>();

export function fitRulesOf(problem: Problem): FitRules {
  const rules = found.get(problem) ?? {
    walls: wallsOf(problem)?.faces,
    degrees: taperedDegrees(problem),
    hasPlainLayers: hasPlainLayers(problem),
  };
  found.set(problem, rules);
  return rules;
}
