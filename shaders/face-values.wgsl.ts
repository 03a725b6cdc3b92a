import { float, list, unroll, wgsl } from "../src/common/wgsl.ts";
import { MISSING_STENCIL_BETA, smallShare } from "../src/discretisation/constants.ts";
import type { Method } from "../src/discretisation/problem.ts";
import type { RecordLayout } from "../src/discretisation/record-layout.ts";
import { usesWaves } from "./waves.wgsl.ts";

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

/** Where one face finds its cell's coefficients and basis. */
export interface FaceSource {
  /** The face's number, as WGSL. */
  face: string;
  coefficients(stencil: number, group: RowGroup, pass: "measure" | "blend"): RowValues;
  basis(group: RowGroup): RowValues;
  /** The large stencil's lowest and highest differences. */
  bounds: string;
}

/** Runs of like groups become loops when coefficients come from a table, which keeps 3D shaders small. */
function overRows(layout: RecordLayout, rowCount: number, body: (group: RowGroup) => string): string {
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
    return `for (var group = ${i}u; group < ${i + alike.length}u; group++) {\n${body({ ...group, index: "group" })}\n}`;
  });
}

/** Adds a group's rows to every stencil's β, and the large stencil's to the face values. */
function measureRows(method: Method, layout: RecordLayout, source: FaceSource, group: RowGroup): string {
  const { pointsPerFace, stencils } = layout.plan;
  const rows = stencils.map((_, stencil) => source.coefficients(stencil, group, "measure"));
  const basis = source.basis(group);
  const oneRow = (row: number): string => {
    const count = row < group.directionalRows ? stencils.length : 1;
    const small = list(count - 1, (k) => `a${k + 1}`, " + ");
    const isOptimal = method.scheme.type === "cweno" && count > 1;
    return wgsl`{
      ${unroll(count, (k) => `let a${k} = to_fields(waves, ${rows[k].value(row, 0)});`)}
      let large = a0 ${isOptimal ? `- ${float(smallShare(method.scheme, count - 1))} * (${small})` : ""};
      beta0 += times(large, large);
      ${unroll(count - 1, (k) => `beta${k + 1} += times(a${k + 1}, a${k + 1});`)}
      ${unroll(pointsPerFace, (q) => `point${q} += ${basis.value(row, q)} * a0;`)}
    }`;
  };
  return [...rows.map(({ loads }) => loads), basis.loads, unroll(group.rows, oneRow)].join("\n");
}

/** Adds a group's rows of the weighted directional stencils to the face values. */
function blendRows(layout: RecordLayout, source: FaceSource, group: RowGroup): string {
  const { pointsPerFace, stencils } = layout.plan;
  const rows = stencils.slice(1).map((_, k) => source.coefficients(k + 1, group, "blend"));
  const basis = source.basis(group);
  const oneRow = (row: number): string => wgsl`{
    let a = ${list(rows.length, (k) => `times(weights[${k + 1}], to_fields(waves, ${rows[k].value(row, 0)}))`, " + ")};
    ${unroll(pointsPerFace, (q) => `point${q} += ${basis.value(row, q)} * a;`)}
  }`;
  return [...rows.map(({ loads }) => loads), basis.loads, unroll(group.rows, oneRow)].join("\n");
}

/** A block that finds and stores one face's values. It uses `cell`, the `Cell` of the reconstruction kernels. */
export function faceValues(method: Method, layout: RecordLayout, source: FaceSource): string {
  const { pointsPerFace: points, stencils, dimension } = layout.plan;
  const { scheme } = method;
  const ones = `state_of(${list(layout.variables, () => "1.0")})`;
  const largeScale = scheme.type === "cweno" ? (1 - 1 / scheme.centralWeight) ** -2 : 1;
  return wgsl`{
#if ${usesWaves(method)}
  let header = load_operators(cell.record + ${source.face} * BLOCK);
  let neighbour = neighbour_state(cell, ${source.face});
  let waves = waves_at(0.5 * (cell.average + neighbour), bitcast<vec4f>(header).${"xyz".slice(0, dimension)});
#else
  let waves = Waves();
#endif
  var beta0 = State();
  ${unroll(stencils.length - 1, (k) => `var beta${k + 1} = select(0.0, ${float(MISSING_STENCIL_BETA)}, cell.lacks[${k}]) * ${ones};`)}
  ${unroll(points, (q) => `var point${q} = State();`)}
  ${overRows(layout, stencils[0].unknowns, (group) => measureRows(method, layout, source, group))}
#if ${stencils.length > 1}
  let weights = weigh(array(${float(largeScale)} * beta0, ${list(stencils.length - 1, (k) => `beta${k + 1}`)}));
  let large_weight = least_of(weights[0]);
  if (${scheme.type === "teno" ? "large_weight < 0.5" : "true"}) {
    ${unroll(points, (q) => `point${q} = times(weights[0], point${q});`)}
    ${overRows(layout, stencils[1]?.unknowns ?? 0, (group) => blendRows(layout, source, group))}
  }
  is_troubled |= large_weight < 0.5;
#endif
  var deviations = Points(${list(points, (q) => `from_fields(waves, point${q})`)});
#if ${scheme.limiter === "extended-bounds"}
  let bounded = bounded_share(deviations, ${source.bounds});
  ${unroll(points, (q) => `deviations[${q}] = times(bounded, deviations[${q}]);`)}
#endif
  let share = select(positive_share(cell.average, deviations), 0.0, cell.is_first_order);
  ${unroll(points, (q) => `store_point(cell, ${source.face}, ${q}u, cell.average + share * deviations[${q}]);`)}
}`;
}
