import { unroll, Words, wgsl } from "../src/common/wgsl.ts";
import { type FitLayout, PAIRS_PER_GROUP } from "../src/discretisation/record-layout.ts";

/** Gathers the member whose place is word `at`, as `name`, its difference from the average. */
function gather(words: Words, at: number, name: string, { hasBounds }: FitLayout): string {
  return wgsl`
  let ${name} = load_input_state(${words.word(at)} * STATE_TEXELS) - average;
#if ${hasBounds}
  lowest = lesser(lowest, ${name});
  highest = greater(highest, ${name});
#endif`;
}

/** A member's place, then its f32 weight in each row. */
function exactColumn(words: Words, at: number, fit: FitLayout): string {
  return wgsl`
  ${words.declare(at, 1 + fit.rows)}
  ${gather(words, at, `d${at}`, fit)}
  ${unroll(fit.rows, (row) => `row${row} += ${words.float(at + 1 + row)} * d${at};`)}`;
}

/** Two members' places, then one word a row with both 16-bit weights. */
function columnPair(words: Words, at: number, fit: FitLayout): string {
  const weights = (row: number): string => words.word(at + 2 + row);
  return wgsl`
  ${words.declare(at, 2 + fit.rows)}
  ${gather(words, at, `low${at}`, fit)}
  ${gather(words, at + 1, `high${at}`, fit)}
  ${unroll(fit.rows, (row) => `row${row} += low_half(${weights(row)}) * low${at} + high_half(${weights(row)}) * high${at};`)}`;
}

export const HALVES = /* wgsl */ `
fn low_half(word: u32) -> f32 { return f32(bitcast<i32>(word << 16u)); }
// The low half stays in; the host chose the high half knowing it.
fn high_half(word: u32) -> f32 { return f32(bitcast<i32>(word)); }`;

/** `fit_NAME(at, average)` applies the matrix at texel `at`. The stencil's bounds, if any, follow its rows. */
export function fitFunction(name: string, fit: FitLayout): string {
  const { rows, scales, exactColumns, headPairs, groups, hasBounds } = fit;
  const head = new Words("head", (texel) => `load_operators(at + ${texel}u * BLOCK)`);
  const group = new Words("group", (texel) => `load_operators(group_at + ${texel}u * BLOCK)`);
  const pairsStart = scales + exactColumns * (1 + rows);
  return wgsl`
fn fit_${name}(at: u32, average: State) -> array<State, ${rows + (hasBounds ? 2 : 0)}> {
  ${unroll(rows, (row) => `var row${row} = State();`)}
  var lowest = State();
  var highest = State();
  ${head.declare(0, scales)}
  ${unroll(exactColumns, (column) => exactColumn(head, scales + column * (1 + rows), fit))}
  ${unroll(headPairs, (pair) => columnPair(head, pairsStart + pair * (2 + rows), fit))}
#if ${groups > 0}
  for (var i = 0u; i < ${groups}u; i++) {
    let group_at = at + (${fit.headTexels}u + i * ${fit.groupTexels}u) * BLOCK;
    ${unroll(PAIRS_PER_GROUP, (pair) => columnPair(group, pair * (2 + rows), fit))}
  }
#endif
  return array(${unroll(rows, (row) => `${head.float(fit.rowScales[row])} * row${row},`)} ${hasBounds ? "lowest, highest" : ""});
}`;
}

/** `is_uniform(at, average, is_worth_a_look)`: whether all of a stencil's members equal the average. */
export function uniformTest(fit: FitLayout): string {
  const { rows, scales, exactColumns, headPairs, groups, headTexels } = fit;
  const grouped = exactColumns + 2 * headPairs;
  const pairWord = (start: number, first: number): string =>
    `${start}u + (column - ${first}u) / 2u * ${2 + rows}u + column % 2u`;
  return wgsl`
fn is_uniform(at: u32, average: State, is_worth_a_look: bool) -> bool {
  var result = is_worth_a_look;
  for (var column = 0u; column < select(0u, ${grouped + 2 * PAIRS_PER_GROUP * groups}u, is_worth_a_look); column++) {
    var word = ${scales}u + column * ${1 + rows}u;
    if (column >= ${exactColumns}u) { word = ${pairWord(scales + exactColumns * (1 + rows), exactColumns)}; }
    if (column >= ${grouped}u) { word = ${pairWord(4 * headTexels, grouped)}; }
    let place = load_operators(at + word / 4u * BLOCK)[word % 4u];
    result &= equal_states(load_input_state(place * STATE_TEXELS), average);
  }
  return result;
}`;
}
