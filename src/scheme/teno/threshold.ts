import type { Equations } from "../../physics/index.ts";

const FULL_THRESHOLD = 2e-3;

/**
 * The default `smoothness-threshold`. It falls by whole decades with the strength of what the case gives, so that a weak
 * step is captured as a strong one is. `ranges` are those of the primitive variables, in solver units.
 */
export function defaultThreshold({ isGas, dimension }: Equations, ranges: number[][]): number {
  if (!isGas) return 0;
  const [density, pressure] = [ranges[0], ranges[dimension + 1]].map(
    ([least, greatest]) => 1 - least / greatest,
  );
  const strength = Math.max(
    density,
    pressure,
    ...ranges
      .slice(1, dimension + 1)
      .flat()
      .map(Math.abs),
  );
  return Number(
    (FULL_THRESHOLD * Math.min(1, 10 ** Math.floor(Math.log10(strength) + 1 + 1e-6))).toPrecision(1),
  );
}
