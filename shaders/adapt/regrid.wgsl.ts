import { LANES } from "../../src/adapt/fitter.ts";
import { levelLibrary } from "../../src/adapt/functions.ts";
import { TILE } from "../../src/adapt/templates.ts";
import { BAND, LINK_BIAS } from "../../src/engine/layout/record-layout.ts";
import type { AdaptiveProblem } from "../../src/scheme/problem.ts";
import { list, unroll, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE } from "../lib/bindings.wgsl.ts";
import { cellFunctions } from "../reconstruct/fused.wgsl.ts";
import { type CellFormat, linkBindings } from "../reconstruct/links.wgsl.ts";

/** Finds each leaf's greatest sharpness. Those of the chunk start at `range.marks`. */
export function sharpnessKernel(problem: AdaptiveProblem, format: CellFormat): Kernel {
  const code = wgsl`
${cellFunctions(problem, format)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  let cell = cell_at(workgroup.x, lane);
  let own = primitives(cell.average);
  var difference = State();
  ${unroll(
    format.plan.faceCount,
    (face) => `{
    let other = neighbour_state(cell, ${face}u);
    difference += f32(!equal_states(other, cell.average)) * (primitives(other) - own);
  }`,
  )}
  // Positive floats sort as their bits do.
  atomicMax(&sharpest[range.marks + cell.item / ${TILE}u], bitcast<u32>(abs(sharpness(cell.average, difference))));
}`;
  const sharpest = { space: "read_write", type: "array<atomic<u32>>" } as const;
  return {
    label: "sharpness",
    bindings: { range: RANGE, input: "load", ...linkBindings(format), sharpest },
    code,
    library: levelLibrary(problem),
  };
}

/**
 * Writes the cells' links from their templates', which name a source and a lane. A leaf's texel has its template's row, where its
 * sources start, and its block's row of high halves. `normals` has the upper bits of each cell's headers.
 */
export function linkKernel({ linkTexels, slotWord, plan: { faceCount } }: CellFormat): Kernel {
  const word = (index: number): string => {
    const given = `given[${index % 4}]`;
    if (index === slotWord) return `vec2u(${given}, 0u)`;
    if (index >= faceCount) return `halves(link(${given} & 0xffffu), link(${given} >> 16u))`;
    return `halves(link(${given} & 0xffffu), (${given} >> 16u) | normal[${index}])`;
  };
  const oneTexel = (texel: number): string => wgsl`{
    let given = load_templates((leaf.x * ${linkTexels}u + ${texel}u) * ${TILE}u + id.x % ${TILE}u);
    ${unroll(4, (i) => `let word${i} = ${word(4 * texel + i)};`)}
    store_links(banded(id.x) + ${texel * BAND}u, vec4u(${list(4, (i) => `word${i}.x`)}));
    if (leaf.z > 0u) { store_high_links(banded(leaf.z * BLOCK + id.x % BLOCK) + ${texel * BAND}u, vec4u(${list(4, (i) => `word${i}.y`)})); }
  }`;
  const code = wgsl`
var<private> first_source: u32;
var<private> bias: u32;

fn link(given: u32) -> u32 { return load_sources(first_source + given / ${LANES}u).x + given % ${LANES}u + bias; }

// The low halves of two links as a word, and their high halves.
fn halves(first: u32, second: u32) -> vec2u {
  return vec2u((first & 0xffffu) | (second << 16u), (first >> 16u) | (second & 0xffff0000u));
}

fn banded(item: u32) -> u32 { return item / ${BAND}u * ${BAND * linkTexels}u + item % ${BAND}u; }

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let leaf = load_leaves(id.x / ${TILE}u);
  let normal = load_normals(id.x);
  first_source = leaf.y;
  bias = ${LINK_BIAS}u - (range.first + id.x);
  ${unroll(linkTexels, oneTexel)}
}`;
  const tables = {
    leaves: "load",
    sources: "load",
    templates: "load",
    normals: "load",
    links: "store",
    high_links: "store",
  } as const;
  return { label: "link", bindings: { range: RANGE, ...tables }, code };
}
