import { InputError } from "../../common/errors.ts";
import { formatCount, formatNumber, formatPoint } from "../../common/format.ts";
import { BATCH, Program } from "../../expression/evaluate.ts";
import { buildMesh } from "../../mesh/build.ts";
import { revolved, sweptVolumes } from "../../mesh/geometry/revolved.ts";
import type { Cells, Mesh } from "../../mesh/mesh.ts";
import type { CellValues } from "../../mesh/transfer/gradients.ts";
import { MAX_GAP, transfer } from "../../mesh/transfer/index.ts";
import type { Equations } from "../../physics/index.ts";
import { quantityExpressions, type Setting } from "../prepare/setting.ts";
import { columnOf, fieldStride, fromFields, type NamedFields, toFields } from "../prepare/units.ts";
import { cellAverages } from "./cell-averages.ts";

/** Where gas can leave, the state is made to fit the old totals only if the volumes agree this well. */
const SAME_VOLUME = 1e-5;
const MAX_TRIES = 8;
const ROUNDING = 1e-6;
const CASE_UNITS = { length: 1, density: 1, velocity: 1 };

/** A snapshot of a curved mesh has this field, since it holds only the corners. */
export const VOLUME_FIELD = "cell-volume";

/** The snapshot that `initial.from` names. */
export interface EarlierState {
  file: string;
  mesh: Cells;
  fields: NamedFields;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** The earlier state on this case's mesh. `given` yields the state of the other keys of `[initial]`, if they are whole. */
export function carriedFields(
  setting: Setting,
  earlier: EarlierState,
  given: () => Float64Array | undefined,
): NamedFields {
  const { equations, notices } = setting;
  const mesh = { ...setting.mesh, cellVolumes: sweptVolumes(setting.mesh) };
  const source = sourceOf(setting, earlier);
  const { values, sharedVolume, outside } = transfer(source, setting.mesh);
  if (outside.length > 0) fillOutside(setting, earlier, outside, given(), values);
  const [before, after] = [source.mesh, mesh].map(({ cellVolumes }) => sum(cellVolumes));
  const isWhole =
    outside.length === 0 && Math.min(sharedVolume, before) > (1 - MAX_GAP) * Math.max(before, after);
  // An open mesh does not keep its totals anyway, and a change of the state would only start waves.
  const isClosed = setting.case.boundary.every(({ type }) => equations.boundaries[type].canBeThin);
  const isSame = isWhole && (isClosed || Math.abs(after / before - 1) < SAME_VOLUME);
  if (isSame) restoreTotals(equations, source, mesh, values);
  else {
    notices.push(
      `initial.from: the meshes' volumes are ${formatNumber(before, 7)} before and ${formatNumber(after, 7)} now, and they ` +
        `share ${formatNumber(sharedVolume, 7)}. The state is carried over, so mass and energy differ by what is not shared.`,
    );
  }
  return { ...toFields({ equations, scales: CASE_UNITS }, values), ...newFields(setting, earlier) };
}

function sourceOf({ mesh, equations }: Setting, { file, mesh: cells, fields }: EarlierState): CellValues {
  if (cells.dimension !== mesh.dimension)
    throw new InputError(
      `${file} is ${cells.dimension}D, and this mesh ${mesh.dimension}D. Name a ${mesh.dimension}D run.`,
    );
  const count = cells.cellShapes.length;
  const whole: NamedFields = {};
  for (const quantity of equations.quantities) {
    const { name, default: fallback } = quantity;
    const length = count * fieldStride(quantity);
    const values = Object.hasOwn(fields, name)
      ? fields[name]
      : new Float64Array(length).fill(fallback ?? Number.NaN);
    const floor = quantity.isPositive ? 0 : -Infinity;
    if (values.length !== length || !values.every((value) => value > floor && value < Infinity))
      throw new InputError(`${file} holds no valid ${name}. Name a sound run of the same equations.`);
    whole[name] = values;
  }
  const straight = buildMesh({ ...cells, groups: [], notices: [] }, { source: file });
  const cellVolumes = fields[VOLUME_FIELD] ?? sweptVolumes(mesh.radii ? revolved(straight) : straight);
  if (cellVolumes.length !== count || !cellVolumes.every((volume) => volume > 0 && volume < Infinity))
    throw new InputError(`${file} holds no valid ${VOLUME_FIELD}. Use a snapshot as teno run wrote it.`);
  return {
    mesh: { ...straight, cellVolumes },
    values: fromFields({ equations, scales: CASE_UNITS }, whole),
    width: equations.variableCount,
    isAllowed: withinRanges(equations, whole),
  };
}

/** Whether a state's primitive variables are within those of these fields, as a positive pressure must stay. */
function withinRanges(
  { quantities, library, variableCount }: Equations,
  fields: NamedFields,
): CellValues["isAllowed"] {
  const ranges = quantities.map((quantity) => {
    const values = columnOf(fields, quantity);
    const least = values.reduce((a, b) => Math.min(a, b));
    const greatest = values.reduce((a, b) => Math.max(a, b));
    const slack = ROUNDING * Math.max(-least, greatest);
    return [quantity.isPositive ? least * (1 - ROUNDING) : least - slack, greatest + slack];
  });
  const primitives = library.f64("primitives");
  return (state) => {
    const primitive = primitives(state);
    for (let i = 0; i < variableCount; i++)
      if (!(primitive[i] >= ranges[i][0] && primitive[i] <= ranges[i][1])) return false;
    return true;
  };
}

function fillOutside(
  { mesh, equations: { variableCount }, notices }: Setting,
  { file }: EarlierState,
  cells: number[],
  given: Float64Array | undefined,
  values: Float64Array,
): void {
  const point = formatPoint(
    mesh.cellCentroids.subarray(cells[0] * mesh.dimension, (cells[0] + 1) * mesh.dimension),
  );
  const fact = `${formatCount(cells.length)} cells lie outside the mesh of ${file}, one at ${point}.`;
  if (!given || cells.length === mesh.cellCount) {
    throw new InputError(
      `${fact} Use a mesh of the same region, in the same units${given ? "" : ", or give the other keys of [initial] for those cells"}.`,
    );
  }
  notices.push(`initial.from: ${fact} They take the other keys of [initial].`);
  for (const cell of cells)
    values.set(given.subarray(cell * variableCount, (cell + 1) * variableCount), cell * variableCount);
}

/**
 * Spreads what warped faces or curved walls have cost each total over the cells, in proportion to their values. In
 * very fast flow that could cost a cell its pressure, and such cells are spared.
 */
function restoreTotals(
  { variableCount, library }: Equations,
  source: CellValues,
  mesh: Mesh,
  values: Float64Array,
): void {
  const totals = ({ cellVolumes }: Mesh, rows: Float64Array): number[] =>
    Array.from({ length: variableCount }, (_, i) =>
      cellVolumes.reduce((total, volume, cell) => total + volume * rows[cell * variableCount + i], 0),
    );
  const isAdmissible = library.f64("is_admissible");
  const wanted = totals(source.mesh, source.values);
  const dilution = wanted[0] / totals(mesh, values)[0];
  if (Math.abs(dilution - 1) < MAX_GAP) values.set(values.map((value) => value * dilution));
  const lacking = totals(mesh, values).map((total, i) => wanted[i] - total);
  const weights = values.map(Math.abs);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const fractions = totals(mesh, weights).map((weight, i) => (weight > 0 ? lacking[i] / weight : 0));
    const changed = (times: number): Float64Array =>
      values.map((value, at) => value + times * fractions[at % variableCount] * weights[at]);
    // Admissible states are convex, so a cell that bears twice the change keeps half its pressure.
    const tried = changed(2);
    let isPhysical = true;
    for (let start = 0; start < tried.length; start += variableCount) {
      if (isAdmissible(tried.subarray(start, start + variableCount))) continue;
      weights.fill(0, start, start + variableCount);
      isPhysical = false;
    }
    if (!isPhysical) continue;
    values.set(changed(1));
    return;
  }
}

/** A field that the earlier run lacks, such as a new scalar, comes from its key. */
function newFields(setting: Setting, { fields }: EarlierState): NamedFields {
  const { mesh, equations, case: checked } = setting;
  const lacking = equations.quantities.filter(
    ({ name, axis }) => axis === undefined && !Object.hasOwn(fields, name),
  );
  return Object.fromEntries(
    lacking.map((quantity) => {
      const program = new Program(
        quantityExpressions("initial", checked.initial ?? {}, [quantity], setting),
        BATCH,
      );
      return [quantity.name, cellAverages(mesh, checked.scheme.order, program, 0)];
    }),
  );
}
