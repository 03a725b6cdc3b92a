import { residualGroups } from "../../src/engine/measure/residual-groups.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { float, list, unroll, wgsl } from "../../src/wgsl/template.ts";
import type { Binding } from "../lib/bindings.wgsl.ts";
import { BLOCK, type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";
import { metricsTexels } from "../update/update.wgsl.ts";

export const DIGIT_BITS = 16;
/** Enough for the product of any two f32. */
export const DIGITS = 38;
/** The lowest digit counts in this power of two: twice f32's bias, and the fractions of 23 and 47 bits. */
export const LOWEST_POWER = -(2 * 127 + 23 + 47);
/** Few enough for a workgroup's digits to fit in 32 bits, and enough for the largest mesh to need one dispatch. */
export const CELLS_PER_GROUP = 16 * BLOCK;

/** What one kernel reduces over a domain's cells. */
export interface Reduction {
  /** Each has a row of the sums. Their values may use what `prelude` finds for the cell at `local_index`. */
  terms: { kind: "integral" | "least" | "squares"; values: string[] }[];
  functions: string;
  /** It sets `is_valid`. The last row counts the cells where that, or a term, is not. */
  prelude: string;
  bindings: Record<string, Binding>;
}

/** The equations' totals, and then in a steady run the squared changes. */
export function totalsOf(method: Method): Reduction {
  const { totals, variableCount } = method.equations;
  const moved = components(variableCount, "moved");
  return {
    terms: [
      ...totals.map(({ kind, sign = 1, of, variable }) => ({
        kind,
        values: [`${float(sign)} * ${of}(s, ${variable})`],
      })),
      ...residualGroups(method).map((group) => ({
        kind: "squares" as const,
        values: group.map((i) => moved[i]),
      })),
    ],
    functions: stateAccess(method, "load", "current", "1u") + stateAccess(method, "load", "change", "1u"),
    prelude: wgsl`
    let s = load_current_state(local_index * STATE_TEXELS);
    ${method.isSteady ? "let moved = load_change_state(local_index * STATE_TEXELS);" : ""}
    var is_valid = all_finite(s);`,
    bindings: { current: "load", change: "both" },
  };
}

/** The integral of one of the `count` means that each cell has: that at `range.first`. */
export const integralOf = (count: number): Reduction => ({
  terms: [{ kind: "integral", values: [`means[local_index * ${count}u + range.first]`] }],
  functions: "",
  prelude: "var is_valid = true;",
  bindings: { means: { space: "read", type: "array<f32>" } },
});

/**
 * Products are formed and added as integers, with no rounding and no carry from digit to digit, so neither the order
 * nor the partition shows in any digit.
 */
export function reductionKernel(method: Method, { terms, functions, prelude, bindings }: Reduction): Kernel {
  const flawRow = `${terms.length * DIGITS}u`;
  const eachLeast = (line: (row: number) => string): string =>
    unroll(terms.length, (row) => (terms[row].kind === "least" ? line(row) : ""));
  const eachSum = (line: (row: number) => string): string =>
    unroll(terms.length, (row) => (terms[row].kind === "least" ? "" : line(row)));
  const addTerm = (row: number): string =>
    terms[row].values
      .map((value) => {
        const factor = terms[row].kind === "squares" ? "Wide(bitcast<u32>(term), 0u)" : "volume";
        const add =
          terms[row].kind === "least"
            ? `least${row} = max(least${row}, descending(term));`
            : `add_product(&sum${row}, ${row * DIGITS}u, term, ${factor});`;
        return `{\nlet term = ${value};\nis_valid &= is_finite(term);\n${add}\n}`;
      })
      .join("\n");
  const code = wgsl`
${CLOCK_TYPES}
${functions}

const SLOTS = ${(terms.length + 1) * DIGITS}u;
var<workgroup> digits: array<atomic<u32>, SLOTS>;

// The bits of an f32, and 24 more of its fraction.
struct Wide { bits: u32, tail: u32 }

// The inverse in the metrics gives all but the last few bits of the volume's f32.
fn volume_at(local_index: u32) -> Wide {
  let guess = bitcast<u32>(1.0 / bitcast<f32>(load_metrics(local_index * ${metricsTexels(method)}u).x));
  let ending = volume_endings[local_index];
  let correction = bitcast<i32>((ending & 0xff000000u) - (guess << 24u)) >> 24u;
  return Wide(guess + bitcast<u32>(correction), ending & 0xffffffu);
}

fn exponent(bits: u32) -> u32 { return max(1u, (bits >> 23u) & 0xffu); }
fn significand(bits: u32) -> u32 { return (bits & 0x7fffffu) | select(0x800000u, 0u, (bits & 0x7f800000u) == 0u); }

// Six digits from a slot on. Nearby cells mostly add to the same six, which then need no atomics.
struct Pending { slot: u32, lower: vec3u, upper: vec3u }

fn flush(sum: Pending) {
  ${unroll(3, (i) => `atomicAdd(&digits[sum.slot + ${i}u], sum.lower[${i}]); atomicAdd(&digits[sum.slot + ${i + 3}u], sum.upper[${i}]);`)}
}

fn add_product(sum: ptr<function, Pending>, row: u32, term: f32, factor: Wide) {
  let bits = bitcast<u32>(term);
  let power = exponent(bits) + exponent(factor.bits);
  let shift = power % 16u;
  let short = significand(bits);
  let long = significand(factor.bits);
  let a = vec3u(short << shift, short >> (16u - shift), (short >> 16u) >> (16u - shift)) & vec3u(0xffffu);
  let b = vec3u(factor.tail, (factor.tail >> 16u) | (long << 8u), long >> 8u) & vec3u(0xffffu);
  ${unroll(3, (i) => `let low${i} = (a[${i}] * b) & vec3u(0xffffu); let high${i} = (a[${i}] * b) >> vec3u(16u);`)}
  let sign = select(1u, 0xffffffffu, ((bits ^ factor.bits) >> 31u) == 1u);
  let slot = row + power / 16u;
  if (slot != (*sum).slot) {
    flush(*sum);
    *sum = Pending(slot, vec3u(), vec3u());
  }
  (*sum).lower += sign * vec3u(${list(3, column)});
  (*sum).upper += sign * vec3u(${list(3, (i) => column(i + 3))});
}

// Greater for a lesser number, since the sums starts at zero.
fn descending(x: f32) -> u32 {
  let bits = bitcast<u32>(x);
  return select(bits ^ 0x7fffffffu, bits, (bits >> 31u) == 1u);
}

// Adds a signed word to a slot's 64 bits.
fn add_to_sums(slot: u32, word: u32) {
  let before = atomicAdd(&sums[2u * slot], word);
  let high = u32(before + word < before) - (word >> 31u);
  if (high != 0u) { atomicAdd(&sums[2u * slot + 1u], high); }
}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  exponent_mask = clock.exponent_mask;
  for (var slot = lane; slot < SLOTS; slot += BLOCK) { atomicStore(&digits[slot], 0u); }
  workgroupBarrier();
  ${eachLeast((row) => `var least${row} = 0u;`)}
  ${eachSum((row) => `var sum${row} = Pending();`)}
  let end = min(range.count, (group.x + 1u) * ${CELLS_PER_GROUP}u);
  for (var local_index = group.x * ${CELLS_PER_GROUP}u + lane; local_index < end; local_index += BLOCK) {
    ${prelude}
    let volume = volume_at(local_index);
    ${unroll(terms.length, addTerm)}
    if (!is_valid) { atomicAdd(&digits[${flawRow}], 1u); }
  }
  ${eachLeast((row) => `atomicMax(&digits[${row * DIGITS}u], least${row});`)}
  ${eachSum((row) => `flush(sum${row});`)}
  workgroupBarrier();
  for (var slot = lane; slot < SLOTS; slot += BLOCK) {
    let word = atomicLoad(&digits[slot]);
    if (word == 0u) { continue; }
    ${eachLeast((row) => `if (slot == ${row * DIGITS}u) { atomicMax(&sums[2u * slot], word); continue; }`)}
    add_to_sums(slot, word);
  }
}`;
  return {
    label: "totals",
    bindings: {
      range: RANGE,
      clock: CLOCK,
      // The last 32 bits of each volume's significand of 48.
      volume_endings: { space: "read", type: "array<u32>" },
      sums: { space: "read_write", type: "array<atomic<u32>>" },
      metrics: "load",
      ...bindings,
    },
    code,
    library: method.equations.library,
  };
}

/** The halves of the nine partial products that fall on one digit of a long multiplication. */
function column(digit: number): string {
  const halves = (name: string, sum: number): string[] =>
    [0, 1, 2].filter((i) => sum - i >= 0 && sum - i < 3).map((i) => `${name}${i}[${sum - i}]`);
  return [...halves("low", digit), ...halves("high", digit - 1)].join(" + ");
}
