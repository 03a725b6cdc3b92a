import type { RecordLayout } from "../../src/engine/layout/record-layout.ts";
import { columnsPerFace } from "../../src/reconstruction/plan.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { isCharacteristic } from "../../src/scheme/problem.ts";
import { float, list, repeat, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { sideFlux } from "./diffusion.wgsl.ts";
import type { CellFormat } from "./links.wgsl.ts";

/** Four rows of coefficients or basis values fill whole texels, so rows go by in groups of four. */
export interface RowGroup {
  /** The first row; in a loop, that of the first pass. */
  first: number;
  /** The group's number, as WGSL. */
  index: string;
  rows: number;
  /** How many of its rows the directional stencils have too. */
  directionalRows: number;
}

/** Expressions for a group's rows, valid after `loads`. */
export interface RowValues {
  loads: string;
  value(row: number, point: number): string;
}

/** Where one face finds its cell's coefficients and basis, and leaves its values. */
export interface FaceSource {
  /** The face's number, as WGSL, and a word that the names of its variables begin with. */
  face: string;
  name: string;
  coefficients(stencil: number, group: RowGroup, pass: "measure" | "blend"): RowValues;
  /** The large stencil's may be rotated: see `FaceBasis`. */
  basis(group: RowGroup, isLarge: boolean): RowValues;
  /** The large stencil's lowest and highest differences. */
  bounds: string;
  store(point: number, value: string): string;
  storeSide(value: string): string;
}

/** A group's basis values, from texels that `load` finds by their number within the face. */
export function loadedBasis(
  { plan }: RecordLayout,
  group: RowGroup,
  load: (texel: string) => string,
): RowValues {
  const points = columnsPerFace(plan);
  const words = new Words("basis", (texel) => load(`${group.index} * ${points}u + ${texel}u`));
  return { loads: words.declare(0, group.rows * points), value: (row, q) => words.float(row * points + q) };
}

export function ownBasis(layout: RecordLayout, face: string, group: RowGroup): RowValues {
  const start = `${layout.basisStart}u + ${face} * ${layout.basisTexelsPerFace}u`;
  return loadedBasis(layout, group, (texel) => `load_records(cell.record + (${start} + ${texel}) * BAND)`);
}

/** Runs of like groups become loops when coefficients come from a table, which keeps 3D shaders small. */
export function overRows(layout: RecordLayout, rowCount: number, body: (group: RowGroup) => string): string {
  const directional = layout.plan.stencils[1]?.unknowns ?? 0;
  const groups = Array.from({ length: Math.ceil(rowCount / 4) }, (_, i) => ({
    first: 4 * i,
    index: `${i}u`,
    rows: Math.min(4, rowCount - 4 * i),
    directionalRows: Math.max(0, Math.min(4, directional - 4 * i)),
  }));
  return unroll(groups.length, (i) => {
    const group = groups[i];
    const alike = groups.filter(
      (other) => other.rows === group.rows && other.directionalRows === group.directionalRows,
    );
    if (!layout.isSplit || alike.length < 3) return `{\n${body(group)}\n}`;
    if (group !== alike[0]) return "";
    return repeat("group", `${i}u`, `${i + alike.length}u`, "1u", body({ ...group, index: "group" }));
  });
}

/**
 * The eigensystem for one of three passes over a face. `range.zero` keeps the compiler from seeing that they are the
 * same, or it would hold an earlier pass's fields in registers.
 */
function eigensystemOf(
  method: Method,
  { sparesRegisters }: CellFormat,
  { face, name }: FaceSource,
  pass: number,
): string {
  if (!isCharacteristic(method)) return "Eigensystem()";
  const factor = sparesRegisters && pass > 0 ? `(1.0 + ${pass}.0 * range.zero) *` : "";
  return `eigensystem_at(${factor} ${name}_mean, ${factor} face_normal(cell, ${face}))`;
}

/**
 * Statements that find what one face needs of the large stencil: its β if it `chooses`, and its values at the Gauss points less
 * the average; and with diffusion, the side's own flux. Its coefficients can then make way for the directional stencils'.
 */
export function largeOnFace(
  method: Method,
  layout: CellFormat,
  source: FaceSource,
  chooses: boolean,
): string {
  const { pointsPerFace: points, gradientsPerFace: gradients, stencils } = layout.plan;
  const { name } = source;
  const addRows = (group: RowGroup): string => {
    const [large, basis] = [source.coefficients(0, group, "measure"), source.basis(group, true)];
    const isOnFace = (row: number): boolean =>
      group.index === "group" || group.first + row < layout.faceBasis.faceRows;
    // CWENO's β is that of the large polynomial less the directional ones' shares, so those rows must wait.
    const firstMeasured = method.scheme.type === "cweno" ? group.directionalRows : 0;
    const oneRow = (row: number): string => wgsl`{
      let a = ${large.value(row, 0)};
      ${chooses && row >= firstMeasured ? `${name}_beta += squared(to_characteristic(${name}_eigensystem, a));` : ""}
      ${unroll(isOnFace(row) ? points : 0, (q) => `${name}_point${q} += ${basis.value(row, q)} * a;`)}
      ${unroll(isOnFace(row) ? gradients : 0, (k) => `${name}_gradient${k} +=  ${basis.value(row, points + k)} * a;`)}
    }`;
    return [large.loads, basis.loads, unroll(group.rows, oneRow)].join("\n");
  };
  return wgsl`
  #if ${chooses}
  ${isCharacteristic(method) ? `let ${name}_mean = 0.5 * (cell.average + neighbour_state(cell, ${source.face}));` : ""}
  let ${name}_eigensystem = ${eigensystemOf(method, layout, source, 0)};
  var ${name}_beta = State();
#endif
  ${unroll(points, (q) => `var ${name}_point${q} = State();`)}
  ${unroll(gradients, (k) => `var ${name}_gradient${k} = State();`)}
  ${overRows(layout, chooses ? stencils[0].unknowns : layout.faceBasis.faceRows, addRows)}
  ${gradients > 0 ? sideFlux(layout, source, source.storeSide) : ""}`;
}

/** Adds a group's rows to each directional stencil's β. */
function measureRows(
  { scheme }: Method,
  { plan }: RecordLayout,
  source: FaceSource,
  group: RowGroup,
): string {
  const { faceCount } = plan;
  const isOptimal = scheme.type === "cweno";
  const rows = plan.stencils.map((_, stencil) => source.coefficients(stencil, group, "measure"));
  const field = (stencil: number, row: number): string =>
    `to_characteristic(measuring_eigensystem, ${rows[stencil].value(row, 0)})`;
  const oneRow = (row: number): string => wgsl`{
    ${unroll(faceCount, (k) => `let a${k} = ${field(k + 1, row)}; beta${k} += squared(a${k});`)}
#if ${isOptimal}
    ${source.name}_beta += squared(${field(0, row)} - ${float(1 / (scheme["central-weight"] * faceCount))} * (${list(faceCount, (k) => `a${k}`, " + ")}));
#endif
  }`;
  return [...rows.slice(isOptimal ? 0 : 1).map(({ loads }) => loads), unroll(group.rows, oneRow)].join("\n");
}

/** Adds a group's rows of the weighted directional stencils to the fields at the Gauss points. */
function blendRows({ plan }: RecordLayout, source: FaceSource, group: RowGroup): string {
  const rows = plan.stencils.slice(1).map((_, k) => source.coefficients(k + 1, group, "blend"));
  const basis = source.basis(group, false);
  const oneRow = (row: number): string => wgsl`{
    let a = ${list(rows.length, (k) => `times(weights[${k + 1}], to_characteristic(eigensystem, ${rows[k].value(row, 0)}))`, " + ")};
    ${unroll(plan.pointsPerFace, (q) => `fields${q} += ${basis.value(row, q)} * a;`)}
  }`;
  return [...rows.map(({ loads }) => loads), basis.loads, unroll(group.rows, oneRow)].join("\n");
}

function chooseStencils(method: Method, layout: CellFormat, source: FaceSource): string {
  const { pointsPerFace: points, faceCount, stencils } = layout.plan;
  const { scheme } = method;
  const { name } = source;
  const ones = `state_of(${list(layout.variables, () => "1.0")})`;
  const largeScale = scheme.type === "cweno" ? (1 - 1 / scheme["central-weight"]) ** -2 : 1;
  return wgsl`
  // The directional stencils' smoothness indicators.
  let measuring_eigensystem = ${eigensystemOf(method, layout, source, 1)};
  ${unroll(faceCount, (k) => `var beta${k} = select(0.0, MISSING_STENCIL, has_flag(cell, ${k}u, LACKS_STENCIL)) * ${ones};`)}
  ${overRows(layout, stencils[1].unknowns, (group) => measureRows(method, layout, source, group))}
  // Weigh the stencils, and blend them unless every variable keeps the large one.
  let weights = weigh_stencils( ByStencil(${float(largeScale)} * ${name}_beta, ${list(faceCount, (k) => `beta${k}`)}), ${layout.plan.judgesSmoothness ? "is_smooth" : "State()"});
  let large_weight = least_variable(weights[0]);
  if (${scheme.type === "teno" ? "large_weight < 1.0" : "true"}) {
    let eigensystem = ${eigensystemOf(method, layout, source, 2)};
    ${unroll(points, (q) => `var fields${q} = times(weights[0], to_characteristic(eigensystem, ${name}_point${q}));`)}
    ${overRows(layout, stencils[1].unknowns, (group) => blendRows(layout, source, group))}
    ${unroll(points, (q) => `${name}_point${q} = from_characteristic(eigensystem, fields${q});`)}
  }
  is_troubled |= large_weight < 0.5;`;
}

/** A block that follows `largeOnFace`: it `chooses` among the stencils, limits the face's values and stores them. */
export function finishFace(method: Method, layout: CellFormat, source: FaceSource, chooses: boolean): string {
  const { pointsPerFace: points } = layout.plan;
  const bounded = (value: string): string =>
    method.equations.keepsRange ? `keep_in_range(cell.average, ${value})` : value;
  return wgsl`{
  ${chooses ? chooseStencils(method, layout, source) : ""}
  // Limit the values at the Gauss points, and store them.
  var deviations = Deviations(${list(points, (q) => `${source.name}_point${q}`)});
#if ${method.scheme.limiter === "extended-bounds"}
  let bounded = extended_bounds_factors(deviations, ${source.bounds});
  ${unroll(points, (q) => `deviations[${q}] = times(bounded, deviations[${q}]);`)}
#endif
  let theta = select(positivity_factor(cell.average, deviations), 0.0, is_first_order);
  ${unroll(points, (q) => source.store(q, bounded(`cell.average + theta * deviations[${q}]`)))}
}`;
}

/** Statements that set `is_smooth` and `is_smooth_cell`, from the large stencil's coefficients. */
export function judgeSmoothness(
  { faceBasis: { lowRows, faceRows } }: RecordLayout,
  source: FaceSource,
): string {
  const addRows = (first: number): string => {
    const rows = Math.min(4, faceRows - first);
    const large = source.coefficients(
      0,
      { first, index: `${first / 4}u`, rows, directionalRows: 0 },
      "measure",
    );
    const add = (row: number): string =>
      `${first + row < lowRows ? "low" : "high"}_variation += variation(cell.average, ${large.value(row, 0)});`;
    return `{\n${large.loads}\n${unroll(rows, add)}\n}`;
  };
  return wgsl`
  // Is the cell smooth?
  var low_variation = State();
  var high_variation = State();
  ${unroll(Math.ceil(faceRows / 4), (group) => addRows(4 * group))}
  let is_smooth = smooth_variables(cell.average, low_variation, high_variation);
  let is_smooth_cell = least_variable(is_smooth) > 0.0;`;
}
