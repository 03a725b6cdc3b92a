import { InputError } from "../../common/errors.ts";
import { formatPoint } from "../../common/format.ts";
import { suggest } from "../../common/suggest.ts";
import { BATCH, Program, type Sampler } from "../../expression/evaluate.ts";
import { EQUATION_SETS, type Fields, type PointState } from "../../physics/index.ts";
import { scalarsOf } from "../../physics/scalar.ts";
import type { Column } from "../prepare/input-ranges.ts";
import { type Setting, stateExpressions, wholeInitial } from "../prepare/setting.ts";
import { columnOf, fieldStride, fromFields, type NamedFields } from "../prepare/units.ts";
import { cellAverages } from "./cell-averages.ts";
import { carriedFields, type EarlierState } from "./earlier-state.ts";

export type InitialFunction = (x: number, y: number, z: number) => PointState;

export type InitialData = InitialFunction | Fields;

/** The primitive variables at any point, unless the initial state is given by cells. */
export function initialSampler(setting: Setting, data?: InitialData | EarlierState): Sampler | undefined {
  if (data) return typeof data === "function" ? functionSampler(data, setting) : undefined;
  const { initial } = setting.case;
  return initial && new Program(stateExpressions("initial", initial, setting), BATCH);
}

/** Cell averages of the conserved variables, in the case's units; undefined when input is missing. */
export function initialAverages(
  setting: Setting,
  data?: InitialData | EarlierState,
): Float64Array | undefined {
  const { mesh, equations, inputRanges, faults } = setting;
  const columns = equations.quantities.map((quantity) => ({ key: `initial.${quantity.key}`, quantity }));
  if (data && "file" in data) {
    const given = () => wholeInitial(setting) && initialAverages(setting);
    return faults.attempt("initial.from", () =>
      fromCells(setting, columns, carriedFields(setting, data, given)),
    );
  }
  if (data && typeof data !== "function")
    return faults.attempt("initial", () => fromCells(setting, columns, data));
  const { scheme } = setting.case;
  const primitives = initialSampler(setting, data);
  if (!primitives) {
    const keys = equations.quantities.map(({ key }) => key);
    faults.add("initial", `is missing. Add an [initial] table with ${keys.join(", ")}.`);
    return undefined;
  }
  const outputs = columns.map(() => new Float64Array(BATCH));
  const run = (count: number): void => {
    primitives.run(count);
    inputRanges.observeBatch(columns, primitives, count);
    equations.toConserved(primitives.outputs, outputs, count);
  };
  return cellAverages(mesh, scheme.order, { inputs: primitives.inputs, outputs, run }, 0);
}

function functionSampler(initial: InitialFunction, { equations, faults }: Setting): Sampler {
  const { quantities } = equations;
  const keys = quantities.map(({ key }) => key);
  const inputs = Array.from({ length: 4 }, () => new Float64Array(BATCH));
  const outputs = quantities.map(() => new Float64Array(BATCH));
  const defaults = quantities.map((quantity) => quantity.default ?? Number.NaN);
  const required = keys.filter((_, k) => Number.isNaN(defaults[k]));
  const heard = new Set([...EQUATION_SETS[equations.type].quantities.map(({ key }) => key), ...keys]);
  const checkNames = (state: Partial<Record<string, number>> | undefined): void => {
    for (const name of required) {
      if (state?.[name] === undefined)
        faults.add(`initial.${name}`, `is missing. The function must return { ${keys.join(", ")} }.`);
    }
    for (const name in state) {
      if (heard.has(name)) continue;
      heard.add(name);
      faults.add(
        `initial.${name}`,
        `unknown key, from the function. ${suggest(name, keys, "Keys known here")}`,
      );
    }
  };
  const run = (count: number): void => {
    for (let i = 0; i < count; i++) {
      const state: Partial<Record<string, number>> | undefined = initial(
        inputs[0][i],
        inputs[1][i],
        inputs[2][i],
      );
      checkNames(state);
      for (let k = 0; k < keys.length; k++) outputs[k][i] = state?.[keys[k]] ?? defaults[k];
    }
  };
  return { inputs, outputs, run };
}

function fromCells(
  { mesh, equations, inputRanges }: Setting,
  columns: Column[],
  given: NamedFields,
): Float64Array {
  const { cellCount, dimension } = mesh;
  const fields = { ...given };
  for (const { name } of scalarsOf(equations.parameters)) fields[name] ??= new Float64Array(cellCount);
  const location = (cell: number): string =>
    `in cell ${cell}, at ${formatPoint([...mesh.cellCentroids.subarray(cell * dimension, (cell + 1) * dimension)])}`;
  for (const column of columns) {
    const { name } = column.quantity;
    const stride = fieldStride(column.quantity);
    const length = fields[name]?.length ?? 0;
    if (length !== stride * cellCount) {
      throw new InputError(
        `${name} must hold ${stride} × ${cellCount} numbers, for the mesh's cells, not ${length}.`,
      );
    }
    inputRanges.observe(column, columnOf(fields, column.quantity), cellCount, location);
  }
  return fromFields({ equations, scales: { length: 1, density: 1, velocity: 1 } }, fields);
}
