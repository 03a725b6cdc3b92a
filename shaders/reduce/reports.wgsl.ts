import { Monomials } from "../../src/reconstruction/fit/monomials.ts";
import { schemeLibrary } from "../../src/scheme/functions.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { shapeLayout } from "../../src/scheme/reports/cell-shapes.ts";
import { type Reports, reportedExpressions } from "../../src/scheme/reports/reports.ts";
import { components } from "../../src/wgsl/state.ts";
import { float, list, repeat, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";
import { expressionCode } from "../lib/inputs.wgsl.ts";
import { fitRows, fitSource, HALVES } from "../reconstruct/fit.wgsl.ts";
import { cellFunctions } from "../reconstruct/fused.wgsl.ts";
import { type CellFormat, linkBindings } from "../reconstruct/links.wgsl.ts";

/** Statements that leave the polynomial, less the average, at the point `xi` in `deviation`; and with `hasSlopes`, its slopes in `slopeAXIS`. */
function evaluate({ plan: { dimension, stencils } }: CellFormat, hasSlopes: boolean): string {
  const { exponents, table, count } = new Monomials(dimension, stencils[0].degree);
  const power = (m: number): string => {
    const axis = exponents[m].findIndex((n) => n > 0);
    return `let power${m} = ${m > 0 ? `power${table[4 * m + axis]} * xi[${axis}]` : "1.0"};`;
  };
  const slope = (axis: number): string =>
    exponents
      .flatMap((powers, m) =>
        powers[axis] > 0 ? [`(${powers[axis]}.0 * power${table[4 * m + axis]}) * monomials[${m}]`] : [],
      )
      .join(" + ");
  return wgsl`
    let xi = bitcast<vec4f>(load_shapes(point));
    ${unroll(count, power)}
    let deviation = ${list(count, (m) => `power${m} * monomials[${m}]`, " + ")};
    ${unroll(hasSlopes ? dimension : 0, (axis) => `let slope${axis} = ${slope(axis)};`)}`;
}

/**
 * Leaves each cell's means of the reported expressions in `means`. They are taken over the large stencil's polynomial, scaled until
 * it is positive at every point. `shapes` has any shared shape, and from `range.passed` on the cells' rows.
 */
export function reportsKernel(
  method: Method,
  reports: Reports,
  format: CellFormat,
  isRevolved: boolean,
): Kernel {
  const { equations, scales } = method;
  const { dimension, stencils, sharedBasis } = format.plan;
  const { unknowns } = stencils[0];
  const layout = shapeLayout(format.plan);
  const expressions = reportedExpressions(reports);
  const leaves = [
    ...components(equations.variableCount, "primitive").map(
      (part, i) => `${float(equations.quantities[i].unit(scales))} * ${part}`,
    ),
    ...["x", "y"].map((part) => `${float(scales.velocity / scales.length)} * derivatives.${part}`),
  ];
  const { helpers, lines, results, bindings } = expressionCode(expressions, (node) =>
    node.kind === "variable" && "xyz".includes(node.name)
      ? `place.${node.name}`
      : leaves[reports.leaves.indexOf(node)],
  );
  const words = new Words("weights", (texel) => `load_shapes(shape + m * ${layout.rowTexels}u + ${texel}u)`);
  const convert = wgsl`
    ${words.declare(0, unknowns)}
    monomials[m] = ${list(unknowns, (l) => `${words.float(l)} * fit_${l}`, " + ")};`;
  const row = (first: string, i: number): string => `bitcast<vec4f>(load_shapes(${first} + ${i}u)).xyz`;
  const overPoints = (body: string): string =>
    repeat(
      "point",
      `shape + ${layout.pointStart}u`,
      `shape + ${layout.shapeTexels}u`,
      `${layout.pointTexels}u`,
      body,
    );
  const addPoint = wgsl`
    ${evaluate(format, equations.isGas)}
    let state = cell.average + theta * deviation;
    let primitive = primitives(state);
    let place = ${row("frame", 0)} + vec3f(${list(3, (i) => (i < dimension ? `dot(${row("frame", 1 + i)}, ${row("point", 1)})` : "0.0"))});
#if ${equations.isGas}
    ${unroll(dimension, (i) => `let chain${i} = theta * ${row("point", 2 + i)};\nlet along${i} = ${list(dimension, (j) => `chain${i}[${j}] * slope${j}`, " + ")};`)}
    let slopes = array(${list(3, (j) => (j < dimension ? list(dimension, (i) => `${row("frame", 1 + dimension + i)}[${j}] * along${i}`, " + ") : "State()"))});
    let derivatives = gas_derivatives(state, slopes, ${isRevolved ? `${float(scales.length)} / place.y` : "0.0"});
#endif
    ${lines}
    ${results.map((result, k) => `sum${k} += xi.w * ${result};`).join("\n")}`;
  const code = wgsl`
${CLOCK_TYPES}
${cellFunctions(method, format)}
${HALVES}
${helpers}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  let cell = cell_at(range.first_block + workgroup.x, lane);
  let frame = range.passed + (cell.item - range.first_block * BLOCK) * ${layout.texels}u;
  let shape = ${sharedBasis ? "0u" : `frame + ${layout.frameTexels}u`};
  let t = time_at(clock, 0.0);
  ${fitRows("fit", format, format.stencils[0], format.stencils[0].blocks, fitSource("cell", format))}
  var monomials: array<State, ${unknowns + 1}>;
  ${repeat("m", "0u", `${unknowns + 1}u`, "1u", convert)}
  var theta = 1.0;
  ${overPoints(`${evaluate(format, false)}\ntheta = min(theta, positivity_factor(cell.average, Deviations(deviation)));`)}
  ${unroll(expressions.length, (k) => `var sum${k} = 0.0;`)}
  ${overPoints(addPoint)}
  ${unroll(expressions.length, (k) => `means[cell.local_index * ${expressions.length}u + ${k}u] = sum${k};`)}
}`;
  return {
    label: "reports",
    bindings: {
      range: RANGE,
      clock: CLOCK,
      input: "load",
      ...linkBindings(format),
      records: "load",
      shapes: "load",
      means: { space: "read_write", type: "array<f32>" },
      ...bindings,
    },
    code,
    library: schemeLibrary(method, { POINTS: 1 }),
  };
}
