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
      (texel) => `load_records(cell.record + (${firstTexel} + ${texel}u) * BAND)`,
    ),
    links: new Links(`${name}_links`, format, firstLinkTexel),
    firstTexel,
    firstLinkTexel,
  };
}

/**
 * Statements that apply blocks of a stencil's matrix to the members' differences from `cell`. They leave each
 * row in `NAME_ROW`, and the differences' bounds, if the stencil has them, in `lowest` and `highest`.
 */
export function fitRows(
  name: string,
  format: CellFormat,
  stencil: StencilLayout,
  blocks: FitLayout[],
  head: FitSource,
): string {
  const { exactColumns, headPairs, groups, hasBounds, linkStart, groupLinkStart } = stencil;
  const member = (half: number): string => `${name}_member${half}`;
  const gather = (links: Links, half: number): string => wgsl`
  ${links.declare(half)}
  let ${member(half)} = load_input_state(${links.local_index(half)} * STATE_TEXELS) - cell.average;
#if ${hasBounds}
  lowest = lesser(lowest, ${member(half)});
  highest = greater(highest, ${member(half)});
#endif`;
  const eachBlock = (line: (fit: FitLayout, index: number) => string): string => blocks.map(line).join("\n");
  const eachRow = ({ firstRow, rows }: FitLayout, rest: (row: number) => string): string =>
    unroll(rows, (row) => `${name}_${firstRow + row} ${rest(row)};`);
  const exactColumn = (column: number): string => {
    const word = (fit: FitLayout): number => fit.start + column * fit.rows;
    return wgsl`
  ${eachBlock((fit) => head.weights.declare(word(fit), fit.rows))}
  ${gather(head.links, linkStart + column)}
  ${eachBlock((fit) => eachRow(fit, (row) => `+= ${head.weights.float(word(fit) + row)} * ${member(linkStart + column)}`))}`;
  };
  const columnPair = (sources: FitSource[], word: (fit: FitLayout) => number, half: number): string => {
    const both = (block: number, row: number): string =>
      sources[block].weights.word(word(blocks[block]) + row);
    return wgsl`
  ${eachBlock((fit, i) => sources[i].weights.declare(word(fit), fit.rows))}
  ${gather(sources[0].links, half)}
  ${gather(sources[0].links, half + 1)}
  ${eachBlock((fit, i) => eachRow(fit, (row) => `+= low_half(${both(i, row)}) * ${member(half)} + high_half(${both(i, row)}) * ${member(half + 1)}`))}`;
  };
  const heads = blocks.map(() => head);
  const inGroup = blocks.map(({ groupStart, rows }, i) =>
    fitSource(
      `group${i}`,
      format,
      `${head.firstTexel} + ${groupStart / 4}u + i * ${rows}u`,
      `${head.firstLinkTexel} + ${groupLinkStart / 8}u + i`,
    ),
  );
  const scale = (byte: number): string => `scale_in(${head.weights.word(byte >> 2)}, ${byte & 3}u)`;
  return wgsl`
  ${eachBlock(({ firstRow, rows }) => unroll(rows, (row) => `var ${name}_${firstRow + row} = State();`))}
  ${hasBounds ? "var lowest = State(); var highest = State();" : ""}
  ${eachBlock(({ scaleStart, scales }) => head.weights.declare(scaleStart >> 2, Math.ceil(scales / 4)))}
  ${unroll(exactColumns, exactColumn)}
  ${unroll(headPairs, (pair) => columnPair(heads, ({ start, rows }) => start + (exactColumns + pair) * rows, linkStart + exactColumns + 2 * pair))}
#if ${groups > 0}
  ${repeat(
    "i",
    "0u",
    `${groups}u`,
    "1u",
    unroll(PAIRS_PER_GROUP, (pair) => columnPair(inGroup, ({ rows }) => pair * rows, 2 * pair)),
  )}
#endif
  ${eachBlock((fit) => eachRow(fit, (row) => `*= ${scale(fit.scaleStart + fit.rowScales[row])}`))}`;
}
