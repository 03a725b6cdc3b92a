import {
  BAND,
  DIRECTION_STEPS,
  IS_OPEN,
  LACKS_STENCIL,
  LINK_BIAS,
  type RecordLayout,
} from "../../src/engine/layout/record-layout.ts";
import { float, Words, wgsl } from "../../src/wgsl/template.ts";
import type { Binding } from "../lib/bindings.wgsl.ts";

/** A shape's layout, and what else its kernels are specialised to. */
export interface CellFormat extends RecordLayout {
  /** Some of its links have a high half. */
  isWide: boolean;
  sparesRegisters: boolean;
  /** Lists say which blocks are rough, and the kernels need not ask. */
  isSorted: boolean;
}

export const linkBindings = ({ isWide }: CellFormat): Record<string, Binding> => ({
  links: "load",
  ...(isWide && { high_links: "load" }),
});

/** Names for the local indices that consecutive texels of a cell's links hold, from texel `first` on. */
export class Links {
  private readonly low: Words;
  private readonly high: Words | undefined;

  constructor(name: string, { isWide }: CellFormat, first = "0u") {
    const load = (table: string) => (texel: number) =>
      `load_${table}(cell.${table} + (${first} + ${texel}u) * BAND)`;
    this.low = new Words(name, load("links"));
    this.high = isWide ? new Words(`high_${name}`, load("high_links")) : undefined;
  }

  declare(half: number): string {
    return [this.low, this.high].map((words) => words?.declare(half >> 1, 1) ?? "").join("\n");
  }

  local_index(half: number): string {
    const halves = `${this.low.word(half >> 1)}, ${this.high?.word(half >> 1) ?? "0u"}`;
    return `${half % 2 === 0 ? "first" : "second"}_link(cell, ${halves})`;
  }
}

const NORMALS = {
  2: /* wgsl */ `
fn face_normal(cell: Cell, face: u32) -> Vector {
  let turned = f32(bitcast<i32>(link_word(cell, face) << 2u) >> 18u) * ${float(1 / DIRECTION_STEPS[2])};
  let x = 1.0 - abs(turned);
  return normalize(Vector(x, sign(turned) * (1.0 - abs(x))));
}`,
  3: /* wgsl */ `
fn face_normal(cell: Cell, face: u32) -> Vector {
  let code = link_word(cell, 2u * face + 1u);
  let flat = vec2f(bitcast<vec2i>(vec2u(code << 16u, code)) >> vec2u(16u));
  let z = ${float(DIRECTION_STEPS[3])} - abs(flat.x) - abs(flat.y);
  return normalize(Vector(flat + sign(flat) * min(z, 0.0), z));
}`,
};

/** Defines `Cell`, which says where a cell's tables start, and the functions that read its faces' headers. */
export function cellLinks(format: CellFormat): string {
  const { texels, linkTexels, headerWords, slotWord, isWide, plan } = format;
  return wgsl`
const BAND = ${BAND}u;
const LACKS_STENCIL = ${LACKS_STENCIL}u;
const IS_OPEN = ${IS_OPEN}u;

fn banded(item: u32, texels: u32) -> u32 { return item / BAND * (BAND * texels) + item % BAND; }

struct Cell { item: u32, local_index: u32, average: State, record: u32, links: u32, high_links: u32 }

fn first_link(cell: Cell, low: u32, high: u32) -> u32 { return cell.local_index - ${LINK_BIAS}u + (low & 0xffffu) + (high << 16u); }
fn second_link(cell: Cell, low: u32, high: u32) -> u32 { return cell.local_index - ${LINK_BIAS}u + (low >> 16u) + (high & 0xffff0000u); }

fn link_word(cell: Cell, word: u32) -> u32 { return load_links(cell.links + word / 4u * BAND)[word % 4u]; }

// After the cells' links comes a texel for each block. Its w is the block's row of high halves; row 0 is zero.
fn block_entry(block: u32) -> vec4u { return load_links(range.entries + block); }

// Lanes past the last cell stand in for it.
fn cell_at(block: u32, lane: u32) -> Cell {
  var cell: Cell;
  cell.item = min(block * BLOCK + lane, range.count - 1u);
  cell.local_index = range.first + cell.item;
  cell.average = load_input_state(cell.local_index * STATE_TEXELS);
  cell.links = banded(cell.item, ${linkTexels}u);
  cell.record = banded(${slotWord === undefined ? "cell.item - range.first_record" : `link_word(cell, ${slotWord}u)`}, ${texels}u);
#if ${isWide}
  cell.high_links = banded(block_entry(block).w * BLOCK + cell.item % BLOCK, ${linkTexels}u);
#endif
  return cell;
}

fn has_flag(cell: Cell, face: u32, flag: u32) -> bool { return (link_word(cell, face * ${headerWords}u) & flag) != 0u; }

// The cell's own, at the boundary.
fn neighbour_state(cell: Cell, face: u32) -> State {
  let word = face * ${headerWords}u;
  let high = ${isWide ? "load_high_links(cell.high_links + word / 4u * BAND)[word % 4u]" : "0u"};
  return load_input_state(first_link(cell, link_word(cell, word), high) * STATE_TEXELS);
}
${NORMALS[plan.dimension as 2 | 3]}`;
}
