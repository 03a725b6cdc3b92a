import { sharedArray } from "../mesh/shared-array.ts";
import type { FitRules } from "../reconstruction/fit-rules.ts";
import { hasOpposite } from "../reconstruction/layers.ts";
import type { Problem } from "./problem.ts";
import { wallsOf } from "./walls.ts";

/** By a cell's distance in faces from a boundary that reads only averages. */
const DEGREES_BY_DEPTH = [2, 2, 4, 4];
/** Below this order, one-sided fits are stable as they are. */
const LEAST_TAPERED_ORDER = 5;

/**
 * Between layers of cells, a one-sided fit of degree 4 or more amplifies the waves that enter. Beside a boundary that
 * reads only averages such a fit gains nothing, so there the degree tapers off.
 */
function taperedDegrees({ mesh, equations, scheme, patches }: Problem): Uint8Array | undefined {
  if (scheme.order < LEAST_TAPERED_ORDER) return undefined;
  const { cellSideStart, sideCells, sideTwins, cellShapes } = mesh;
  const isLayered = (side: number): boolean =>
    hasOpposite(cellShapes[sideCells[side]], side - cellSideStart[sideCells[side]]);
  let front = patches
    .filter(({ type }) => equations.boundaries[type].readsAverages)
    .flatMap(({ sides }) => [...sides.filter(isLayered)]);
  if (front.length === 0) return undefined;
  const degrees = sharedArray(Uint8Array, mesh.cellCount);
  for (const degree of DEGREES_BY_DEPTH) {
    const next: number[] = [];
    for (const side of front) {
      const cell = sideCells[side];
      if (degrees[cell] > 0) continue;
      degrees[cell] = degree;
      for (const twin of sideTwins.subarray(cellSideStart[cell], cellSideStart[cell + 1]))
        if (twin >= 0) next.push(twin);
    }
    front = next;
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
