import { float, list, packTexel, texelsFor, unroll, Words, wgsl } from "../src/common/wgsl.ts";
import type { Method } from "../src/discretisation/problem.ts";
import { openSides } from "../src/discretisation/problem.ts";
import {
  type FitLayout,
  IS_OPEN,
  LACKS_STENCIL,
  type RecordLayout,
} from "../src/discretisation/record-layout.ts";
import { components } from "../src/physics/state-code.ts";
import { CellBasis } from "../src/reconstruction/basis.ts";
import { type Kernel, RANGE } from "./bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES, MARKS } from "./clock.wgsl.ts";
import { type FaceSource, faceValues, type RowGroup, type RowValues } from "./face-values.wgsl.ts";
import { fitFunction, HALVES, uniformTest } from "./fit.wgsl.ts";
import { limiters } from "./limiters.wgsl.ts";
import { stateAccess, stateType } from "./state.wgsl.ts";
import { waves } from "./waves.wgsl.ts";
import { weighting } from "./weightings.wgsl.ts";

const CELL_BINDINGS = {
  range: RANGE,
  clock: CLOCK,
  marks: MARKS,
  input: "load",
  operators: "load",
  points: "store",
} as const;

function cellFunctions(method: Method, layout: RecordLayout): string {
  const { faceCount, pointsPerFace, stencils } = layout.plan;
  const hasOpenSides = openSides(method).size > 0;
  return wgsl`
${CLOCK_TYPES}
${stateType(method)}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "store", "points", "BLOCK")}
${waves(method)}
${weighting(method, stencils.length)}
${limiters(method, pointsPerFace)}
const LACKS_STENCIL = ${LACKS_STENCIL}u;
const IS_OPEN = ${IS_OPEN}u;

struct Cell {
  item: u32,
  record: u32,
  average: State,
  is_first_order: bool,
  lacks: array<bool, ${faceCount}>,
}

#if ${hasOpenSides}
fn lets_wave_in(header: vec4u, average: State) -> bool {
  let normal = bitcast<Vector>(header.${"xyz".slice(0, method.equations.dimension)});
  return ((header.w & IS_OPEN) != 0u) & is_subsonic(average, normal);
}
#endif

fn cell_at(item: u32) -> Cell {
  let place = range.first + item;
  let record = interleaved(item, ${layout.texels}u);
  let average = load_input_state(place * STATE_TEXELS);
  ${unroll(faceCount, (face) => `let header${face} = load_operators(record + ${face}u * BLOCK);`)}
  var is_first_order = false;
  if (clock.attempt > 0u) { is_first_order = marks[place] == clock.step + 1u; }
#if ${hasOpenSides}
  is_first_order |= ${list(faceCount, (face) => `lets_wave_in(header${face}, average)`, " | ")};
#endif
  let lacks = array(${list(faceCount, (face) => `header${face}.w >= LACKS_STENCIL`)});
  return Cell(item, record, average, is_first_order, lacks);
}

// The cell's own, at the boundary.
fn neighbour_state(cell: Cell, face: u32) -> State {
  return load_input_state((load_operators(cell.record + face * BLOCK).w & ~(LACKS_STENCIL | IS_OPEN)) * STATE_TEXELS);
}

fn store_point(cell: Cell, face: u32, point: u32, value: State) {
  let side = interleaved(cell.item, ${faceCount}u) + face * BLOCK;
  store_points_state(interleaved(side, ${layout.pointsPerSide}u * STATE_TEXELS) + point * STATE_TEXELS * BLOCK, value);
}

fn mark(cell: Cell, is_troubled: bool) {
  if (clock.is_inspecting == 1u && is_troubled) { marks[range.first + cell.item] = TROUBLED; }
}`;
}

/** A group's basis values, from texels that `load` finds by their number within the face. */
function loadedBasis({ plan }: RecordLayout, group: RowGroup, load: (texel: string) => string): RowValues {
  const points = plan.pointsPerFace;
  const words = new Words("basis", (texel) => load(`${group.index} * ${points}u + ${texel}u`));
  return { loads: words.declare(0, group.rows * points), value: (row, q) => words.float(row * points + q) };
}

function ownBasis(layout: RecordLayout, face: string, group: RowGroup): RowValues {
  const start = `${layout.basisStart}u + ${face} * ${layout.basisTexelsPerFace}u`;
  return loadedBasis(layout, group, (texel) => `load_operators(cell.record + (${start} + ${texel}) * BLOCK)`);
}

/** One invocation takes a cell from averages to face values, with its coefficients in registers. */
export function fusedKernel(method: Method, layout: RecordLayout, skipsUniformCells: boolean): Kernel {
  const { plan, fits, stencilStarts } = layout;
  const { unknowns } = plan.stencils[0];
  const { faceValues: shared } = new CellBasis(plan);
  const source = (face: number): FaceSource => ({
    face: `${face}u`,
    coefficients: (stencil, { first }) => ({ loads: "", value: (row) => `fit${stencil}[${first + row}]` }),
    basis: (group) =>
      plan.sharedBasis
        ? {
            loads: "",
            value: (row, q) => float(shared[(face * unknowns + group.first + row) * plan.pointsPerFace + q]),
          }
        : ownBasis(layout, `${face}u`, group),
    bounds: `fit0[${unknowns}], fit0[${unknowns + 1}]`,
  });
  const fitCall = (stencil: number): string =>
    `fit_${stencil === 0 ? "large" : "directional"}(cell.record + ${stencilStarts[stencil]}u * BLOCK, cell.average)`;
  const code = wgsl`
${cellFunctions(method, layout)}
${HALVES}
${uniformTest(fits[0][0])}
${fitFunction("large", fits[0][0])}
${fits.length > 1 ? fitFunction("directional", fits[1][0]) : ""}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let item = range.first_item + id.x;
  if (item >= range.count) { return; }
  let cell = cell_at(item);
#if ${skipsUniformCells && (method.scheme.type === "teno" || method.scheme.type === "linear")}
  // A uniform large stencil has β = 0 and is always chosen, so the matrices need not be read.
  let is_flat = ${list(plan.faceCount, (face) => `equal_states(neighbour_state(cell, ${face}u), cell.average)`, " & ")};
  if (is_uniform(cell.record + ${stencilStarts[0]}u * BLOCK, cell.average, is_flat)) {
    for (var i = 0u; i < ${plan.faceCount * plan.pointsPerFace}u; i++) {
      store_point(cell, i / ${plan.pointsPerFace}u, i % ${plan.pointsPerFace}u, cell.average);
    }
    return;
  }
#endif
  ${unroll(plan.stencils.length, (stencil) => `let fit${stencil} = ${fitCall(stencil)};`)}
  var is_troubled = false;
  ${unroll(plan.faceCount, (face) => faceValues(method, layout, source(face)))}
  mark(cell, is_troubled);
}`;
  return { label: "reconstruct", bindings: CELL_BINDINGS, code };
}

/**
 * Where a cell's coefficients would not fit in registers, one invocation fits one block of rows of one
 * stencil. The stencil is the workgroup's x, so a cell's workgroups run together and share the cache.
 */
export function fitKernel(method: Method, layout: RecordLayout, fit: FitLayout): Kernel {
  const values = Array.from({ length: fit.rows }, (_, row) =>
    components(method.equations.width, `fit[${row}]`),
  ).flat();
  const code = wgsl`
${stateType(method)}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "store", "coefficients", "BLOCK")}
${HALVES}
${fitFunction("rows", fit)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = range.first_item + group.y * BLOCK + lane;
  if (item >= range.count) { return; }
  let matrix = range.read_offset + group.x * ${layout.directionalTexels}u;
  let average = load_input_state((range.first + item) * STATE_TEXELS);
  let fit = fit_rows(interleaved(item, ${layout.texels}u) + matrix * BLOCK, average);
  let cell_at = interleaved(item - range.first_item, ${layout.coefficientTexels}u);
  let at = cell_at + (range.write_offset + group.x * ${layout.directionalCoefficientTexels}u) * BLOCK;
  ${unroll(texelsFor(values.length), (texel) => `store_coefficients(at + ${texel}u * BLOCK, ${packTexel(values, texel)});`)}
#if ${fit.hasBounds}
  store_coefficients_state(cell_at, fit[${fit.rows}]);
  store_coefficients_state(cell_at + STATE_TEXELS * BLOCK, fit[${fit.rows + 1}]);
#endif
}`;
  return {
    label: "fit",
    bindings: { range: RANGE, input: "load", operators: "load", coefficients: "store" },
    code,
  };
}

/** After `fitKernel`, one invocation finds one face's values. */
export function selectKernel(method: Method, layout: RecordLayout): Kernel {
  const { variables, plan } = layout;
  const source: FaceSource = {
    face: "face",
    coefficients: (stencil, group, pass) => {
      const start = `${layout.coefficientStarts[stencil]}u + ${group.index} * ${variables}u`;
      const words = new Words(
        `stencil${stencil}`,
        (t) => `load_coefficients(${pass}_at + (${start} + ${t}u) * BLOCK)`,
      );
      return {
        loads: words.declare(0, (stencil === 0 ? group.rows : group.directionalRows) * variables),
        value: (row) => `state_of(${list(variables, (i) => words.float(row * variables + i))})`,
      };
    },
    basis: (group) =>
      plan.sharedBasis
        ? loadedBasis(layout, group, (texel) => `load_basis(face * ${layout.basisTexelsPerFace}u + ${texel})`)
        : ownBasis(layout, "face", group),
    bounds: "load_coefficients_state(measure_at), load_coefficients_state(measure_at + STATE_TEXELS * BLOCK)",
  };
  const code = wgsl`
${cellFunctions(method, layout)}
${stateAccess(method, "load", "coefficients", "BLOCK")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = range.first_item + workgroup.y * BLOCK + lane;
  let face = workgroup.x;
  if (item >= range.count) { return; }
  let cell = cell_at(item);
  let measure_at = interleaved(item - range.first_item, ${layout.coefficientTexels}u);
  // The offset is zero, but unknown to the compiler, which would else hold the first pass's loads in registers.
  let blend_at = measure_at + range.read_offset;
  var is_troubled = false;
  ${faceValues(method, layout, source)}
  mark(cell, is_troubled);
}`;
  return { label: "select", bindings: { ...CELL_BINDINGS, coefficients: "load", basis: "load" }, code };
}
