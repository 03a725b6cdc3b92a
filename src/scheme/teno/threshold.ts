import type { Equations } from "../../physics/index.ts";

const FULL_THRESHOLD = 2e-3;

/**
 * The default `smoothness-threshold`. It falls by whole decades with the strength of what the case gives, so that a weak
 * step is captured as a strong one is. `ranges` are those of the primitive variables, in solver units.
 */
export function defaultThreshold({ isGas, dimension }: Equations, ranges: number[][]): number {
  const strength = isGas ? gasStrength(dimension, ranges) : ranges[0][1] - ranges[0][0];
  return Number(
    (FULL_THRESHOLD * Math.min(1, 10 ** Math.floor(Math.log10(strength) + 1 + 1e-6))).toPrecision(1),
  );
}

/** The greatest of the relative changes in density and pressure, and the speed. */
function gasStrength(dimension: number, ranges: number[][]): number {
  const changes = [ranges[0], ranges[dimension + 1]].map(([least, greatest]) => 1 - least / greatest);
  return Math.max(
    ...changes,
    ...ranges
      .slice(1, dimension + 1)
      .flat()
      .map(Math.abs),
  );
}
