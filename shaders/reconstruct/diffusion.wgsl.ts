import type { RecordLayout } from "../../src/engine/layout/record-layout.ts";
import { frameLayout } from "../../src/engine/layout/side-frames.ts";
import { rescaled } from "../../src/expression/rescale.ts";
import type { Viscosity } from "../../src/physics/equation-set.ts";
import type { Scales } from "../../src/physics/quantity.ts";
import { faceModes } from "../../src/reconstruction/fit/face-modes.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { float, list, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import type { Binding } from "../lib/bindings.wgsl.ts";
import type { InputCode } from "../lib/inputs.wgsl.ts";
import { inputCode } from "../lib/inputs.wgsl.ts";

/** The law, rescaled for temperatures round the solver's unit. */
function lawCode(viscosity: Viscosity, scales: Scales): InputCode {
  const unit = viscosity.givens(scales).TEMPERATURE_UNIT as number;
  return inputCode(
    rescaled(
      [viscosity.law],
      [0.1, 1, 10].map((factor) => [0, 0, 0, factor * unit]),
    ),
  );
}

/** Defines `viscosity_law`. Empty without viscosity. */
export function viscosityLaw({ equations: { viscosity }, scales }: Method): string {
  if (!viscosity) return "";
  const { code } = lawCode(viscosity, scales);
  // The kernel may have inputs of its own, so the law's get other names.
  const names = [...code.matchAll(/^(?:fn|alias|const) (\w+)/gm)].map(([, name]) => name);
  return wgsl`
${code.replace(new RegExp(`\\b(${names.join("|")})\\b`, "g"), "law_$1").replaceAll("load_curves", "load_law_curves")}
fn viscosity_law(t: f32) -> f32 { return law_inputs_at(law_Parameters(), t)[0]; }`;
}

/** What a kernel binds for that: the law's tables, if it has any. */
export function lawBindings({ equations: { viscosity }, scales }: Method): Record<string, Binding> {
  const curves = viscosity && lawCode(viscosity, scales).bindings.curves;
  return curves ? { law_curves: curves } : {};
}

/** A mode's value at a point of the face `face`, which is WGSL. A shape has at most two kinds of face. */
function modeValue(modes: number[][][], face: string, mode: number, point: number): string {
  const values = modes.map((byMode) => float(byMode[mode][point]));
  const other = values.find((value) => value !== values[0]);
  if (!other) return values[0];
  const mask = values.reduce((bits, value, index) => bits | (Number(value === other) << index), 0);
  return `select(${values[0]}, ${other}, ((${mask}u >> ${face}) & 1u) == 1u)`;
}

/**
 * A block that finds a side's own mean diffusive flux and hands it to `store`. The large stencil's values, less the
 * average, are in `NAME_pointQ` and the modes of its gradients in `NAME_gradientK`. Frames follow the cells' links.
 */
export function sideFlux(
  { plan, linkTexels }: RecordLayout,
  { name, face }: { name: string; face: string },
  store: (side: string) => string,
): string {
  const { dimension, pointsPerFace: points } = plan;
  const { matrixTexels, faceTexels, texels } = frameLayout(plan);
  const modes = faceModes(plan);
  const matrix = new Words("matrix", (texel) => `load_links(frame + ${texel}u * BLOCK)`);
  const side = new Words(
    "side",
    (texel) => `load_links(frame + (${matrixTexels + texel}u + ${face} * ${faceTexels}u) * BLOCK)`,
  );
  const vector = (words: Words, start: number): string =>
    `Vector(${list(dimension, (axis) => words.float(start + axis))})`;
  const levelled = (row: number): string => wgsl`
  var row${row} = ${vector(matrix, row * dimension)};
  row${row} -= dot(row${row}, level) * level;`;
  const physical = (mode: number, axis: number): string =>
    list(dimension, (row) => `row${row}[${axis}] * ${name}_gradient${mode * dimension + row}`, " + ");
  const slope = (point: number, axis: number): string =>
    list(modes[0].length, (mode) => `${modeValue(modes, face, mode, point)} * mode${mode}_${axis}`, " + ");
  const atPoint = (q: number): string => wgsl`
  ${side.declare(1 + q * dimension, dimension)}
  ${plan.isRevolved ? side.declare(1 + points * dimension + q, 1) : ""}
  flux += viscous_flux(
    cell.average + theta * ${name}_point${q},
    Gradient(${list(dimension, (axis) => slope(q, axis))}),
    ${vector(side, 1 + q * dimension)},
    ${plan.isRevolved ? side.float(1 + points * dimension + q) : "0.0"});`;
  return wgsl`{
  let frame = (range.count + BLOCK - 1u) / BLOCK * (BLOCK * ${linkTexels}u) + interleaved(cell.item, ${texels}u);
  ${matrix.declare(0, dimension ** 2)}
  ${side.declare(0, 1 + dimension)}
  let level = select(Vector(), normalize(${vector(side, 1)}), ${side.float(0)} < 0.0);
  ${unroll(dimension, levelled)}
  ${unroll(modes[0].length, (mode) => unroll(dimension, (axis) => `let mode${mode}_${axis} = ${physical(mode, axis)};`))}
  let deviations = Deviations(${list(points, (q) => `${name}_point${q}`)});
  let depth = abs(${side.float(0)});
  let steep = ${list(modes[0].length, (mode) => list(dimension, (axis) => `steepness(cell.average, mode${mode}_${axis})`, " + "), " + ")};
  let is_rough = runs_at_first_order(cell) | (positivity_factor(cell.average, deviations) < 1.0) | (steep * depth * depth > 1.0);
  let theta = f32(!is_rough);
  var flux = State();
  ${unroll(points, atPoint)}
  ${store("side_of(flux, cell.average, depth, is_rough)")}
}`;
}
