import { CellBasis } from "../../src/reconstruction/fit/basis.ts";
import { rotatedColumns } from "../../src/reconstruction/fit/face-basis.ts";
import { columnsPerFace } from "../../src/reconstruction/plan.ts";
import { schemeLibrary } from "../../src/scheme/functions.ts";
import { isCharacteristic, type Method, openSides } from "../../src/scheme/problem.ts";
import type { Library } from "../../src/wgsl/library.ts";
import { float, list, unroll, wgsl } from "../../src/wgsl/template.ts";
import { ACTIVITY } from "../lib/active-blocks.wgsl.ts";
import { type Binding, type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES, FLAGS } from "../lib/clock.wgsl.ts";
import { BLOCK_FACES, blockFaces } from "./block-faces.wgsl.ts";
import { lawBindings, viscosityLaw } from "./diffusion.wgsl.ts";
import { type FaceSource, finishFace, judgeSmoothness, largeOnFace, ownBasis } from "./face-values.wgsl.ts";
import { fitRows, fitSource, HALVES } from "./fit.wgsl.ts";
import { type CellFormat, cellLinks, linkBindings } from "./links.wgsl.ts";
import { MARK, TAKE_MARK } from "./rough-blocks.wgsl.ts";

export const cellBindings = (format: CellFormat): Record<string, Binding> => ({
  range: RANGE,
  activity: ACTIVITY,
  input: "load",
  ...linkBindings(format),
});

export const FACE_BINDINGS = { clock: CLOCK, flags: FLAGS, points: "store" } as const;

const CONSERVED_VARIABLES = /* wgsl */ `
alias Eigensystem = f32;
fn to_characteristic(e: Eigensystem, d: State) -> State { return d; }
fn from_characteristic(e: Eigensystem, w: State) -> State { return w; }`;

export const cellLibrary = (method: Method, { plan }: CellFormat): Library =>
  schemeLibrary(method, { POINTS: plan.pointsPerFace, STENCILS: plan.stencils.length });

/** What every kernel of the reconstruction uses. */
export const cellFunctions = (method: Method, format: CellFormat): string => wgsl`
${stateAccess(method, "load", "input", "1u")}
${cellLinks(format)}`;

/** What a kernel that finds face values uses besides. */
export function faceFunctions(method: Method, { plan, pointsPerSide }: CellFormat): string {
  const { faceCount } = plan;
  const letsWaveIn = (face: number): string =>
    `(has_flag(cell, ${face}u, IS_OPEN) & (normal_mach(cell.average, face_normal(cell, ${face}u)) < 1.0))`;
  return wgsl`
${CLOCK_TYPES}
${stateAccess(method, "store", "points", "BLOCK")}
fn squared(a: State) -> State { return times(a, a); }
${isCharacteristic(method) ? "" : CONSERVED_VARIABLES}
${viscosityLaw(method)}

fn runs_at_first_order(cell: Cell) -> bool {
  var result = ${openSides(method).size > 0 ? list(faceCount, letsWaveIn, " | ") : "false"};
  if (clock.attempt > 0u) { result |= flags[cell.local_index] == clock.step + 1u; }
  return result;
}

fn side_row(item: u32, face: u32) -> u32 { return interleaved(item, ${faceCount}u) + face * BLOCK; }

fn store_point(row: u32, point: u32, value: State) {
  store_points_state(interleaved(row, ${pointsPerSide}u * STATE_TEXELS) + point * STATE_TEXELS * BLOCK, value);
}

fn flag_troubled(cell: Cell, is_troubled: bool) {
  if (clock.is_inspecting == 1u && is_troubled) { flags[cell.local_index] = TROUBLED; }
}`;
}

function faceSources(format: CellFormat): FaceSource[] {
  const { plan } = format;
  const basis = new CellBasis(plan);
  const plain = Array.from({ length: plan.faceCount }, (_, face) => basis.columnsOnFace(face));
  const rotated = plain.map((columns) => rotatedColumns(format.faceBasis, columns));
  return Array.from({ length: plan.faceCount }, (_, face) => ({
    face: `${face}u`,
    name: `face${face}`,
    coefficients: (stencil, { first }) => ({ loads: "", value: (row) => `fit${stencil}_${first + row}` }),
    basis: (group, isLarge) =>
      plan.sharedBasis
        ? {
            loads: "",
            value: (row, q) =>
              float((isLarge ? rotated : plain)[face][(group.first + row) * columnsPerFace(plan) + q]),
          }
        : ownBasis(format, `${face}u`, group),
    bounds: "lowest, highest",
    store: (point, value) =>
      format.keepsFaces
        ? `kept_points[${point}][${face}u * BLOCK + lane] = ${value};`
        : `store_point(side_row(cell.item, ${face}u), ${point}u, ${value});`,
    storeSide: (value) =>
      format.keepsFaces
        ? `kept_points[${plan.pointsPerFace}][${face}u * BLOCK + lane] = ${value};`
        : `store_point(side_row(cell.item, ${face}u), ${format.pointsPerSide - 1}u, ${value});`,
  }));
}

/**
 * One invocation takes a cell from averages to face values, with its coefficients in registers. The large stencil
 * is done with before the directional ones are fitted, so that the two never need their registers at once.
 * The short kernel of a hybrid stage takes every cell for smooth, and marks the block if one is not.
 */
export function fusedKernel(method: Method, format: CellFormat, isShort = false): Kernel {
  const { stencils, keepsFaces, plan } = format;
  const chooses = stencils.length > 1 && !isShort;
  const asks = plan.isHybrid && !format.isSorted;
  const sources = faceSources(format);
  const tables = fitSource("cell", format);
  const rowsOf = (k: number): string =>
    fitRows(`fit${k}`, format, stencils[k], stencils[k].blocks.slice(0, isShort ? 1 : undefined), tables);
  // The large stencil's values wait in the workgroup's memory. They are read back from a lane that the compiler
  // cannot tell is the same.
  const eachPoint = (face: number, line: (value: string, row: string) => string): string =>
    keepsFaces && format.sparesRegisters && chooses
      ? unroll(format.plan.pointsPerFace, (q) => line(`face${face}_point${q}`, `kept_points[${q}]`))
      : "";
  const setAside = (face: number): string =>
    eachPoint(face, (value, row) => `${row}[${face}u * BLOCK + lane] = ${value};`);
  const takeUp = (face: number): string =>
    eachPoint(face, (value, row) => `${value} = ${row}[${face}u * BLOCK + lane + bitcast<u32>(range.zero)];`);
  const code = wgsl`
${cellFunctions(method, format)}
${faceFunctions(method, format)}
${HALVES}
${asks ? TAKE_MARK : ""}

${keepsFaces ? blockFaces(method, format) : ""}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (is_asleep(workgroup.y)) { return; }
    let task = task_of(workgroup.y);
#if ${asks && isShort}
  if (was_marked(task, lane, range.forgets == 1u) && range.forgets == 0u) { return; }
#elif ${asks}
  if (!was_marked(task, lane, true)) { return; }
#endif
  let block = range.first_block + task;
  let cell = cell_at(block, lane);
  // Fit the large stencil: its coefficients are its matrix times the members' differences from the cell.
    ${rowsOf(0)}
  ${plan.judgesSmoothness ? judgeSmoothness(format, sources[0]) : ""}
  ${plan.isHybrid ? `if (!is_smooth_cell) { ${MARK} = 1u; }` : ""}
${sources.map((source, face) => `// Face ${face}: the large stencil's ${chooses ? "smoothness indicator, and its " : ""}values at the Gauss points.\n${largeOnFace(method, format, source, chooses)}${setAside(face)}`).join("\n")}
  ${unroll(chooses ? stencils.length - 1 : 0, (k) => `// Fit directional stencil ${k + 1}.\n${rowsOf(k + 1)}`)}
  let is_first_order = runs_at_first_order(cell);
  var is_troubled = false;
  ${sources.map((source, face) => `// Face ${face}: ${chooses ? "choose among the stencils" : "take those values"}.\n${takeUp(face)}${finishFace(method, format, source, chooses)}`).join("\n")}
  flag_troubled(cell, is_troubled);
#if ${keepsFaces}
  // Take the fluxes of the faces within the block, and pass on the values of the other sides.
  workgroupBarrier();
  finish_block(block, lane);
#endif
}`;
  const bindings = {
    ...cellBindings(format),
    ...FACE_BINDINGS,
    ...lawBindings(method),
    records: "load",
    ...(keepsFaces && BLOCK_FACES),
  } as const;
  return { label: isShort ? "smooth" : "reconstruct", bindings, code, library: cellLibrary(method, format) };
}
