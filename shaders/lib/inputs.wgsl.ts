import { dependsOn } from "../../src/expression/evaluate.ts";
import type { Curve, Expression, Operation } from "../../src/expression/expression.ts";
import { float, wgsl } from "../../src/wgsl/template.ts";
import type { Binding } from "./bindings.wgsl.ts";

/** A binary search for the last row that is not past `x`, among `count` rows from `first`. */
export const INTERPOLATE = /* wgsl */ `
fn interpolate(first: u32, count: u32, x: f32) -> f32 {
  var low = first;
  for (var left = count; left > 1u; left -= left / 2u) {
    let middle = low + left / 2u;
    if (bitcast<f32>(load_curves(middle).x) <= x) { low = middle; }
  }
  let row = bitcast<vec4f>(load_curves(low));
  if (x <= row.x || row.z <= row.x) { return row.y; }
  return row.y + (x - row.x) / (row.z - row.x) * (row.w - row.y);
}`;

/** The tables of one kernel, one after another. A row's texel holds it and the next, or at the end itself twice. */
export class CurveTexels {
  private readonly firsts = new Map<Curve, number>();
  private count = 0;

  /** The WGSL for a curve's value at `x`. */
  valueAt(curve: Curve, x: string): string {
    if (!this.firsts.has(curve)) {
      this.firsts.set(curve, this.count);
      this.count += curve.xs.length;
    }
    return `interpolate(${this.firsts.get(curve)}u, ${curve.xs.length}u, ${x})`;
  }

  bindings(): Record<string, Binding> {
    if (this.count === 0) return {};
    const floats = new Float32Array(4 * this.count);
    for (const [{ xs, ys }, first] of this.firsts) {
      for (let row = 0; row < xs.length; row++) {
        const next = Math.min(row + 1, xs.length - 1);
        floats.set([xs[row], ys[row], xs[next], ys[next]], 4 * (first + row));
      }
    }
    return { curves: { texels: new Uint32Array(floats.buffer) } };
  }
}

const HELPERS = /* wgsl */ `
// WGSL's pow is undefined for a base of zero or less.
fn real_power(base: f32, exponent: f32) -> f32 {
  if (base == 0.0) { return f32(exponent == 0.0); }
  let is_odd = abs(exponent % 2.0) == 1.0;
  return select(1.0, -1.0, base < 0.0 && is_odd) * pow(abs(base), exponent);
}

// Only good near zero, so take whole turns off first.
fn within_period(x: f32) -> f32 { return x - 6.2831853 * round(x / 6.2831853); }`;

type Spelling = (a: string, b: string, c: string) => string;

const SPELLINGS: Partial<Record<Operation, Spelling>> = {
  ...Object.fromEntries(
    ["+", "-", "*", "/"].map((sign): [string, Spelling] => [sign, (a, b) => `${a} ${sign} ${b}`]),
  ),
  ...Object.fromEntries(
    ["<", "<=", ">", ">=", "==", "!="].map((sign): [string, Spelling] => [
      sign,
      (a, b) => `f32(${a} ${sign} ${b})`,
    ]),
  ),
  negate: (a) => `-${a}`,
  "&&": (a, b) => `f32(${a} != 0.0 && ${b} != 0.0)`,
  "||": (a, b) => `f32(${a} != 0.0 || ${b} != 0.0)`,
  "!": (a) => `f32(${a} == 0.0)`,
  "?:": (a, b, c) => `select(${c}, ${b}, ${a} != 0.0)`,
  pow: (a, b) => `real_power(${a}, ${b})`,
  hypot: (a, b) => `length(vec2f(${a}, ${b}))`,
  sin: (a) => `sin(within_period(${a}))`,
  cos: (a) => `cos(within_period(${a}))`,
  // Some drivers overflow on the way to ±1.
  tanh: (a) => `tanh(clamp(${a}, -15.0, 15.0))`,
};

export interface InputCode {
  /** The parts that do not depend on time. The host evaluates them in f64, for each Gauss point. */
  parameters: Expression[];
  /** Defines `inputs_at(parameters, t) -> Inputs`. Nothing in it is the user's text. */
  code: string;
  /** What a kernel with that code must bind: the tables that it looks up, if any. */
  bindings: Record<string, Binding>;
}

/** Statements that work out some expressions, each value's name, and what they need. `given` spells the nodes that come from outside. */
export function expressionCode(
  expressions: Expression[],
  given: (node: Expression) => string | undefined,
): { helpers: string; lines: string; results: string[]; bindings: Record<string, Binding> } {
  const lines: string[] = [];
  const curves = new CurveTexels();
  const names = new Map<Expression | string, string>();
  const spell = (node: Expression): string => {
    if (node.kind === "number" && Number.isFinite(Math.fround(node.value))) return float(node.value);
    const outer = given(node);
    if (outer !== undefined || node.kind !== "operation") return outer ?? "t";
    const [a, b, c] = node.operands.map(nameOf);
    if (node.operation === "table") return curves.valueAt(node.curve, a);
    return SPELLINGS[node.operation]?.(a, b, c) ?? `${node.operation}(${b ? `${a}, ${b}` : a})`;
  };
  const nameOf = (node: Expression): string => {
    const key = node.kind === "variable" && node.name !== "item" ? node.name : node;
    if (!names.has(key)) {
      const value = spell(node);
      names.set(key, `v${lines.length}`);
      lines.push(`let v${lines.length} = ${value};`);
    }
    return names.get(key) as string;
  };
  const results = expressions.map(nameOf);
  const bindings = curves.bindings();
  return {
    helpers: HELPERS + (bindings.curves ? INTERPOLATE : ""),
    lines: lines.join("\n"),
    results,
    bindings,
  };
}

export function inputCode(inputs: Expression[]): InputCode {
  const parameters: Expression[] = [];
  const { helpers, lines, results, bindings } = expressionCode(inputs, (node) =>
    dependsOn(node, "t") ? undefined : `parameters[${parameters.push(node) - 1}]`,
  );
  const code = wgsl`
${helpers}
alias Parameters = array<f32, ${Math.max(1, parameters.length)}>;
alias Inputs = array<f32, ${Math.max(1, inputs.length)}>;

fn inputs_at(parameters: Parameters, t: f32) -> Inputs {
  ${lines}
  return Inputs(${results.join(", ")});
}`;
  return { parameters, code, bindings };
}
