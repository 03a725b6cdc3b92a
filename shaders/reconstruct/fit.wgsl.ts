import { type FitLayout, PAIRS_PER_GROUP, type StencilLayout } from "../../src/engine/layout/fit-layout.ts";
import { repeat, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { type CellFormat, Links } from "./links.wgsl.ts";

export const HALVES = /* wgsl */ `
fn low_half(word: u32) -> f32 { return f32(bitcast<i32>(word << 16u)); }
// The low half stays in; the host chose the high half knowing it.
fn high_half(word: u32) -> f32 { return f32(bitcast<i32>(word)); }
// Four steps to the octave, from 2^-55.
fn scale_in(word: u32, byte: u32) -> f32 { return bitcast<f32>((((word >> (8u * byte)) & 255u) + 288u) << 21u); }`;

/** A cell's record and links, which consecutive fits read on from where the last left off. */
export interface FitSource {
  weights: Words;
  links: Links;
  /** Where they start, as WGSL. */
  firstTexel: string;
  firstLinkTexel: string;
}

export function fitSource(
  name: string,
  format: CellFormat,
  firstTexel = "0u",
  firstLinkTexel = "0u",
): FitSource {
  return {
    weights: new Words(
      `${name}_weights`,
      (texel) => `load_records(cell.record + (${firstTexel} + ${texel}u) * BLOCK)`,
    ),
    links: new Links(`${name}_links`, format, firstLinkTexel),
    firstTexel,
    firstLinkTexel,
  };
}

/**
 * Statements that apply a block of a stencil's matrix to the members' differences from `cell`. They leave each
 * row in `NAME_ROW`, and the differences' bounds, if the stencil has them, in `lowest` and `highest`.
 */
export function fitRows(
  name: string,
  format: CellFormat,
  stencil: StencilLayout,
  fit: FitLayout,
  head: FitSource,
): string {
  const { exactColumns, headPairs, groups, hasBounds, linkStart, groupLinkStart } = stencil;
  const { rows, scales, scaleStart, start, groupStart } = fit;
  const member = (half: number): string => `${name}_member${half}`;
  const gather = ({ links }: FitSource, half: number): string => wgsl`
  ${links.declare(half)}
  let ${member(half)} = load_input_state(${links.local_index(half)} * STATE_TEXELS) - cell.average;
#if ${hasBounds}
  lowest = lesser(lowest, ${member(half)});
  highest = greater(highest, ${member(half)});
#endif`;
  const exactColumn = (word: number, half: number): string => wgsl`
  ${head.weights.declare(word, rows)}
  ${gather(head, half)}
  ${unroll(rows, (row) => `${name}_${row} += ${head.weights.float(word + row)} * ${member(half)};`)}`;
  const columnPair = (source: FitSource, word: number, half: number): string => {
    const both = (row: number): string => source.weights.word(word + row);
    return wgsl`
  ${source.weights.declare(word, rows)}
  ${gather(source, half)}
  ${gather(source, half + 1)}
  ${unroll(rows, (row) => `${name}_${row} += low_half(${both(row)}) * ${member(half)} + high_half(${both(row)}) * ${member(half + 1)};`)}`;
  };
  const group = fitSource(
    "group",
    format,
    `${head.firstTexel} + ${groupStart / 4}u + i * ${rows}u`,
    `${head.firstLinkTexel} + ${groupLinkStart / 8}u + i`,
  );
  const pairsStart = start + exactColumns * rows;
  const scale = (byte: number): string => `scale_in(${head.weights.word(byte >> 2)}, ${byte & 3}u)`;
  return wgsl`
  ${unroll(rows, (row) => `var ${name}_${row} = State();`)}
  ${hasBounds ? "var lowest = State(); var highest = State();" : ""}
  ${head.weights.declare(scaleStart >> 2, Math.ceil(scales / 4))}
  ${unroll(exactColumns, (column) => exactColumn(start + column * rows, linkStart + column))}
  ${unroll(headPairs, (pair) => columnPair(head, pairsStart + pair * rows, linkStart + exactColumns + 2 * pair))}
#if ${groups > 0}
  ${repeat(
    "i",
    "0u",
    `${groups}u`,
    "1u",
    unroll(PAIRS_PER_GROUP, (pair) => columnPair(group, pair * rows, 2 * pair)),
  )}
#endif
  ${unroll(rows, (row) => `${name}_${row} *= ${scale(scaleStart + fit.rowScales[row])};`)}`;
}
