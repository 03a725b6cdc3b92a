import { levelLibrary } from "../../src/adapt/functions.ts";
import { TILE } from "../../src/adapt/templates.ts";
import type { AdaptiveProblem } from "../../src/scheme/problem.ts";
import { list, repeat, unroll, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { fitRows, fitSource, HALVES } from "../reconstruct/fit.wgsl.ts";
import { cellFunctions } from "../reconstruct/fused.wgsl.ts";
import { type CellFormat, linkBindings } from "../reconstruct/links.wgsl.ts";
import { metricsTexels } from "../update/update.wgsl.ts";

/** A record ends with a texel for each row of the large stencil, and of any directional one: its means over the four children. */
export const childTexels = ({ plan }: Pick<CellFormat, "plan">): number =>
  plan.stencils[0].unknowns + (plan.stencils[1]?.unknowns ?? 0);

/** `entries` has those of a `Filling`, and `transforms` a texel for each matrix. */
const FILL_BINDINGS = {
  entry_count: { space: "uniform", type: "u32" },
  entries: "load",
  transforms: "load",
  input: "load",
  output: "store",
} as const;

const fillFunctions = (problem: AdaptiveProblem): string => wgsl`
${stateAccess(problem, "store", "output", "1u")}

fn store_turned(row: u32, s: State, transform: u32) {
  let matrix = bitcast<vec4f>(load_transforms(transform));
  store_output_state(row * STATE_TEXELS, turned(s, matrix.xy, matrix.zw));
}`;

export function copiesKernel(problem: AdaptiveProblem): Kernel {
  const code = wgsl`
${stateAccess(problem, "load", "input", "1u")}
${stateAccess(problem, "store", "output", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let entry = load_entries(min(id.x / ${TILE}u, entry_count - 1u));
  let lane = id.x % ${TILE}u;
  if (id.x / ${TILE}u < entry_count && lane < entry.z) {
    store_output_state((entry.x + lane) * STATE_TEXELS, load_input_state((entry.y + lane) * STATE_TEXELS));
  }
}`;
  return { label: "copy", bindings: FILL_BINDINGS, code, library: problem.equations.library };
}

/** Gives each row the mean of its leaf cells. As differences from the first, a uniform state keeps its bits. */
export function meansKernel(problem: AdaptiveProblem): Kernel {
  const addCell = /* wgsl */ `
    let volume = 1.0 / bitcast<f32>(load_metrics(cell * ${metricsTexels(problem)}u).x);
    sum += volume * (load_input_state(cell * STATE_TEXELS) - first);
    total += volume;`;
  const code = wgsl`
${stateAccess(problem, "load", "input", "1u")}
${fillFunctions(problem)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let entry = load_entries(min(id.x, entry_count - 1u));
  let first = load_input_state(entry.y * STATE_TEXELS);
  var sum = State();
  var total = 0.0;
  ${repeat("cell", "entry.y", "entry.y + entry.z", "1u", addCell)}
  if (id.x < entry_count) { store_turned(entry.x, first + sum * (1.0 / total), entry.w); }
}`;
  return {
    label: "ghosts",
    bindings: { ...FILL_BINDINGS, metrics: "load" },
    code,
    library: levelLibrary(problem),
  };
}

/** Gives each four rows the means of a leaf cell's TENO polynomial over its children. */
export function splitKernel(problem: AdaptiveProblem, format: CellFormat): Kernel {
  const { stencils } = format.plan;
  const tables = fitSource("cell", format);
  const ones = `state_of(${list(format.variables, () => "1.0")})`;
  const beta = (k: number): string =>
    list(stencils[k].unknowns, (row) => `times(fit${k}_${row}, fit${k}_${row})`, " + ") +
    (k > 0 ? ` + select(0.0, MISSING_STENCIL, has_flag(cell, ${k - 1}u, LACKS_STENCIL)) * ${ones}` : "");
  const addRow = (texel: number, coefficient: string): string => wgsl`{
    let means = bitcast<vec4f>(load_records(cell.record + ${format.texels - childTexels(format) + texel}u * BAND));
    let a = ${coefficient};
    ${unroll(4, (child) => `deviations[${child}] += means[${child}] * a;`)}
  }`;
  const blended = (row: number): string =>
    list(stencils.length - 1, (k) => `weights[${k + 1}] * fit${k + 1}_${row}`, " + ");
  const code = wgsl`
${cellFunctions(problem, format)}
${fillFunctions(problem)}
${HALVES}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let entry = load_entries(min(id.x, entry_count - 1u));
  let item = entry.y - range.first;
  let cell = cell_at(item / BLOCK, item % BLOCK);
  ${unroll(stencils.length, (k) => fitRows(`fit${k}`, format, format.stencils[k], format.stencils[k].blocks, tables))}
  let weights = pooled_weights(ByStencil(${list(stencils.length, beta)}), cell.average);
  var deviations = Deviations();
  ${unroll(stencils[0].unknowns, (row) => addRow(row, `weights[0] * fit0_${row}`))}
  ${unroll(stencils[1]?.unknowns ?? 0, (row) => addRow(stencils[0].unknowns + row, blended(row)))}
  let kept = admissible_deviations(cell.average, deviations);
  if (id.x >= entry_count) { return; }
  ${unroll(4, (child) => `store_turned(entry.x + ${child}u, cell.average + kept[${child}], entry.w);`)}
}`;
  return {
    label: "ghosts",
    bindings: { range: RANGE, ...FILL_BINDINGS, ...linkBindings(format), records: "load" },
    code,
    library: levelLibrary(problem, { POINTS: 4, STENCILS: stencils.length }),
  };
}

/** A kernel cannot both load and store a texture, so ghosts pass through a table of their own. This puts them in their place. */
export function placeKernel(problem: AdaptiveProblem): Kernel {
  const code = wgsl`
${stateAccess(problem, "load", "ghosts", "1u")}
${stateAccess(problem, "store", "input", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { store_input_state((range.first + id.x) * STATE_TEXELS, load_ghosts_state(id.x * STATE_TEXELS)); }
}`;
  return {
    label: "ghosts",
    bindings: { range: RANGE, ghosts: "load", input: "store" },
    code,
    library: problem.equations.library,
  };
}
