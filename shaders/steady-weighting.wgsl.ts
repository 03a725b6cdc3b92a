import { float, list, unroll, wgsl } from "../src/common/wgsl.ts";
import { RAMP, rampFor } from "../src/discretisation/constants.ts";
import type { Scheme } from "../src/discretisation/problem.ts";

/** The body of `weigh_field` for TENO without its switches. Ratios to the least β keep it within f32. */
export function steadyTeno({ cutoff }: Scheme, count: number): string {
  const smalls = count - 1;
  const beta = (k: number): string => `(beta[${k}] + ${float(RAMP.epsilon)})`;
  return wgsl`
  let least = ${Array.from({ length: smalls }, (_, k) => beta(k + 1)).reduce((a, b) => `min(${a}, ${b})`)};
  ${unroll(smalls, (k) => `let inverse${k} = least / ${beta(k + 1)};`)}
  let ratio = ${beta(0)} * (${list(smalls, (k) => `inverse${k}`, " + ")}) / (${float(smalls)} * least);
  let small = smoothstep(${rampFor(cutoff).map(float).join(", ")}, ratio);
  let share = small / (${list(smalls, (k) => `inverse${k} * inverse${k}`, " + ")});
  return Weights(1.0 - small, ${list(smalls, (k) => `share * inverse${k} * inverse${k}`)});`;
}
