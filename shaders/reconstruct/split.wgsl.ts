import { HALVES_PER_TEXEL } from "../../src/engine/layout/fit-layout.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, packTexel, texelsFor, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import type { Kernel } from "../lib/bindings.wgsl.ts";
import { stateAccess } from "../lib/bindings.wgsl.ts";
import { FLAGS } from "../lib/clock.wgsl.ts";
import { lawBindings } from "./diffusion.wgsl.ts";
import {
  type FaceSource,
  finishFace,
  judgeSmoothness,
  largeOnFace,
  loadedBasis,
  ownBasis,
} from "./face-values.wgsl.ts";
import { fitRows, fitSource, HALVES } from "./fit.wgsl.ts";
import { cellBindings, cellFunctions, cellLibrary, FACE_BINDINGS, faceFunctions } from "./fused.wgsl.ts";
import type { CellFormat } from "./links.wgsl.ts";
import { MARK } from "./rough-blocks.wgsl.ts";

// Where a cell's coefficients would not fit in registers, they pass through a table between two kernels. A
// workgroup's x is the stencil or the face, so a block's workgroups run together and share the cache.

const MAIN = /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32)`;

const findCell = (
  { coefficientTexels, plan, isSorted }: CellFormat,
  isForRough: boolean,
): string => /* wgsl */ `
  if (is_asleep(workgroup.y)) { return; }
  let task = task_of(workgroup.y);
  ${isForRough && plan.isHybrid && !isSorted ? `if (${MARK} == 0u) { return; }` : ""}
  let cell = cell_at(range.first_block + task, lane);
  let coefficients_at = interleaved(task * BLOCK + lane, ${coefficientTexels}u);`;

/** One invocation fits one block of rows: of the large stencil for `kind` 0, or of a directional one for 1. */
export function fitKernel(method: Method, format: CellFormat, kind: number, blockIndex: number): Kernel {
  const { stencils, variables, coefficientStarts } = format;
  const stencil = stencils[kind];
  const fit = stencil.blocks[blockIndex];
  // The directional stencils lie evenly spaced in each table.
  const next = stencils[kind === 0 ? 0 : 2];
  const stride = (texels: number): string => `workgroup.x * ${texels}u`;
  const tables = fitSource(
    "cell",
    format,
    stride((next.blocks[0].start - stencil.blocks[0].start) / 4),
    stride((next.linkStart - stencil.linkStart) / HALVES_PER_TEXEL),
  );
  const values = Array.from({ length: fit.rows }, (_, row) =>
    components(variables, `fit_${fit.firstRow + row}`),
  ).flat();
  const first = coefficientStarts[kind] + (fit.firstRow * variables) / 4;
  const code = wgsl`
${cellFunctions(method, format)}
${stateAccess(method, "store", "coefficients", "BLOCK")}
${HALVES}
${MAIN} {
  ${findCell(format, kind === 1)}
  ${format.plan.isHybrid && kind === 0 && blockIndex === 0 ? `if (lane == 0u) { ${MARK} = 0u; }` : ""}
  ${fitRows("fit", format, stencil, [fit], tables)}
  let at = coefficients_at + (${first}u + ${stride(coefficientStarts[kind + 1] - coefficientStarts[kind])}) * BLOCK;
  ${unroll(texelsFor(values.length), (texel) => `store_coefficients(at + ${texel}u * BLOCK, ${packTexel(values, texel)});`)}
#if ${stencil.hasBounds}
  store_coefficients_state(coefficients_at, lowest);
  store_coefficients_state(coefficients_at + STATE_TEXELS * BLOCK, highest);
#endif
}`;
  return {
    label: "fit",
    bindings: { ...cellBindings(format), records: "load", coefficients: "store", flags: FLAGS },
    code,
    library: cellLibrary(method, format),
  };
}

/** After `fitKernel`, one invocation finds one face's values. The short kernel needs only the large stencil's fit. */
export function selectKernel(method: Method, format: CellFormat, isShort = false): Kernel {
  const { variables, plan } = format;
  const chooses = plan.stencils.length > 1 && !isShort;
  const source: FaceSource = {
    face: "face",
    name: "face",
    coefficients: (stencil, group, pass) => {
      const start = `${format.coefficientStarts[stencil]}u + ${group.index} * ${variables}u`;
      const at = pass === "measure" ? "coefficients_at" : "blend_at";
      const words = new Words(
        `stencil${stencil}`,
        (t) => `load_coefficients(${at} + (${start} + ${t}u) * BLOCK)`,
      );
      return {
        loads: words.declare(0, (stencil === 0 ? group.rows : group.directionalRows) * variables),
        value: (row) => `state_of(${list(variables, (i) => words.float(row * variables + i))})`,
      };
    },
    basis: (group, isLarge) =>
      plan.sharedBasis
        ? loadedBasis(
            format,
            group,
            (texel) =>
              `load_basis((face + ${isLarge ? plan.faceCount : 0}u) *  ${format.basisTexelsPerFace}u + ${texel})`,
          )
        : ownBasis(format, "face", group),
    bounds:
      "load_coefficients_state(coefficients_at), load_coefficients_state(coefficients_at + STATE_TEXELS * BLOCK)",
    store: (point, value) => `store_point(side_row(cell.item, face), ${point}u, ${value});`,
    storeSide: (value) => `store_point(side_row(cell.item, face), ${format.pointsPerSide - 1}u, ${value});`,
  };
  const code = wgsl`
${cellFunctions(method, format)}
${faceFunctions(method, format)}
${stateAccess(method, "load", "coefficients", "BLOCK")}
${MAIN} {
  ${findCell(format, !isShort)}
  let face = workgroup.x;
  // The compiler cannot tell that these are the same rows, and so does not hold the first pass's in registers.
  let blend_at = coefficients_at + bitcast<u32>(range.zero);
    ${plan.judgesSmoothness ? judgeSmoothness(format, source) : ""}
${isShort ? `if (!is_smooth_cell) { ${MARK} = 1u; }` : ""}
  ${largeOnFace(method, format, source, chooses)}
  let is_first_order = runs_at_first_order(cell);
  var is_troubled = false;
  ${finishFace(method, format, source, chooses)}
  flag_troubled(cell, is_troubled);
}`;
  const tables = { coefficients: "load", [plan.sharedBasis ? "basis" : "records"]: "load" } as const;
  return {
    label: isShort ? "smooth" : "select",
    bindings: { ...cellBindings(format), ...FACE_BINDINGS, ...lawBindings(method), ...tables },
    code,
    library: cellLibrary(method, format),
  };
}
