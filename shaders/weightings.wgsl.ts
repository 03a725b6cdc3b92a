import { float, list, unroll, wgsl } from "../src/common/wgsl.ts";
import { SHARE_OF_SLOPES } from "../src/discretisation/allowance.ts";
import { smallShare, TENO_EPSILON, WENO_EPSILON } from "../src/discretisation/constants.ts";
import { isRamped, type Method, type Scheme } from "../src/discretisation/problem.ts";
import { components } from "../src/physics/state-code.ts";
import { steadyTeno } from "./steady-weighting.wgsl.ts";

/** The body of `weigh_field`, which takes one field's `beta` to the stencils' weights; the large one is first. */
type Weighting = (scheme: Scheme, count: number) => string;

/** `NAME_k` = ((β_min + ε)/(β_k + ε))^power over stencils `first` on: 1/(β + ε)^power would overflow. */
function separateScales(name: string, first: number, count: number, epsilon: number, power: 4 | 6): string {
  const each = (line: (k: number) => string): string[] =>
    Array.from({ length: count - first }, (_, i) => line(first + i));
  return wgsl`
  let ${name}_least = ${each((k) => `beta[${k}]`).reduce((least, beta) => `min(${least}, ${beta})`)} + ${float(epsilon)};
  ${each((k) => `let ${name}_${k} = power_${power}(${name}_least * (1.0 / (beta[${k}] + ${float(epsilon)})));`).join("\n")}
  let ${name}_sum = ${each((k) => `${name}_${k}`).join(" + ")};`;
}

const teno: Weighting = ({ cutoff }, count) => wgsl`
  ${separateScales("all", 0, count, TENO_EPSILON, 6)}
  if (all_0 >= ${float(cutoff)} * all_sum) { return Weights(1.0, ${list(count - 1, () => "0.0")}); }
  ${separateScales("small", 1, count, TENO_EPSILON, 6)}
  ${unroll(count - 1, (k) => `let kept_${k} = f32(small_${k + 1} >= ${float(cutoff)} * small_sum);`)}
  let share = 1.0 / (${list(count - 1, (k) => `kept_${k}`, " + ")});
  return Weights(0.0, ${list(count - 1, (k) => `share * kept_${k}`)});`;

const weno: Weighting = ({ centralWeight }, count) => wgsl`
  ${separateScales("alpha", 0, count, WENO_EPSILON, 4)}
  let central = ${float(centralWeight)} * alpha_0;
  let share = 1.0 / (central + ${list(count - 1, (k) => `alpha_${k + 1}`, " + ")});
  return Weights(share * central, ${list(count - 1, (k) => `share * alpha_${k + 1}`)});`;

/** `beta[0]` belongs to the optimal polynomial; its weight is handed back to the polynomials that it is made of. */
const cweno: Weighting = (scheme, count) => wgsl`
  ${separateScales("alpha", 0, count, WENO_EPSILON, 4)}
  let small = ${float(smallShare(scheme, count - 1))};
  let large = ${float(1 - 1 / scheme.centralWeight)};
  let share = 1.0 / (large * alpha_0 + small * (${list(count - 1, (k) => `alpha_${k + 1}`, " + ")}));
  return Weights(share * alpha_0, ${list(count - 1, (k) => `(share * small) * (alpha_${k + 1} - alpha_0)`)});`;

const linear: Weighting = () => "return Weights(1.0);";

const WEIGHTINGS: Record<Scheme["type"], Weighting> = { teno, weno, cweno, linear };

export function weighting(method: Method, count: number): string {
  const fields = method.equations.width;
  const { allowance } = method.scheme;
  const beta = (field: number, k: number): string => components(fields, `betas[${k}]`)[field];
  const least = (field: number): string =>
    Array.from({ length: count }, (_, k) => beta(field, k)).reduce((a, b) => `min(${a}, ${b})`);
  const large = (field: number): string => {
    const parts = [beta(field, 0)];
    if (allowance?.fixed[field]) parts.push(float(allowance.fixed[field]));
    if (allowance && field < allowance.pooled) parts.push("slopes");
    return parts.length > 1 ? `max(0.0, ${parts.join(" - ")})` : parts[0];
  };
  const ofField = (field: number): string => list(count, (k) => (k === 0 ? large(field) : beta(field, k)));
  return wgsl`
alias Weights = array<f32, ${count}>;

fn power_4(x: f32) -> f32 { return (x * x) * (x * x); }
fn power_6(x: f32) -> f32 { return power_4(x) * (x * x); }

fn weigh_field(beta: Weights) -> Weights {
  ${(isRamped(method) ? steadyTeno : WEIGHTINGS[method.scheme.type])(method.scheme, count)}
}

fn weigh(betas: array<State, ${count}>) -> array<State, ${count}> {
  ${allowance?.pooled ? `let slopes = ${float(SHARE_OF_SLOPES)} * (${list(allowance.pooled, least, " + ")});` : ""}
  ${unroll(fields, (field) => `let field${field} = weigh_field(Weights(${ofField(field)}));`)}
  return array(${list(count, (k) => `state_of(${list(fields, (field) => `field${field}[${k}]`)})`)});
}`;
}
