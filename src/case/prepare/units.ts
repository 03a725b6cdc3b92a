import { stateReader } from "../../physics/index.ts";
import type { Quantity } from "../../physics/quantity.ts";
import type { Problem } from "../../scheme/problem.ts";

/** Cell values in the case's units, by the quantities' names. A vector has three numbers a cell, also in 2D. */
export type NamedFields = Record<string, Float64Array>;

type Units = Pick<Problem, "equations" | "scales">;

export const fieldStride = ({ axis }: Quantity): number => (axis === undefined ? 1 : 3);

/** Turns states in solver units, which may be primitive already, into primitive variables in the case's units. */
export function toFields(
  { equations, scales }: Units,
  state: Float64Array,
  isPrimitive = false,
): NamedFields {
  const { variableCount, quantities } = equations;
  const count = state.length / variableCount;
  const fields: NamedFields = {};
  const targets = quantities.map((quantity) => {
    const stride = fieldStride(quantity);
    fields[quantity.name] ??= new Float64Array(stride * count);
    return { values: fields[quantity.name].subarray(quantity.axis), stride, unit: quantity.unit(scales) };
  });
  const [primitives, stateOf] = [equations.library.f64("primitives"), stateReader(equations)];
  for (let cell = 0; cell < count; cell++) {
    const primitive = isPrimitive ? stateOf(state, cell) : primitives(stateOf(state, cell));
    for (let i = 0; i < variableCount; i++)
      targets[i].values[cell * targets[i].stride] = primitive[i] * targets[i].unit;
  }
  return { ...fields, ...equations.derivedFields?.(fields) };
}

/** One quantity's value in each cell. */
export function columnOf(fields: NamedFields, quantity: Quantity): Float64Array {
  const [values, stride] = [fields[quantity.name], fieldStride(quantity)];
  return new Float64Array(values.length / stride).map(
    (_, cell) => values[stride * cell + (quantity.axis ?? 0)],
  );
}

/** The inverse of `toFields`. */
export function fromFields(problem: Units, fields: NamedFields): Float64Array {
  const { variableCount, quantities, toConserved } = problem.equations;
  const primitive = quantities.map((quantity) => columnOf(fields, quantity));
  const count = primitive[0].length;
  const conserved = primitive.map(() => new Float64Array(count));
  toConserved(primitive, conserved, count);
  const state = new Float64Array(count * variableCount).map(
    (_, at) => conserved[at % variableCount][Math.floor(at / variableCount)],
  );
  return toSolverUnits(problem, state);
}

/** Rescales conserved variables from the case's units, in place. */
export function toSolverUnits({ equations, scales }: Units, state: Float64Array): Float64Array {
  const units = equations.units.map((unit) => unit(scales));
  for (let at = 0; at < state.length; at += units.length) {
    for (let variable = 0; variable < units.length; variable++) state[at + variable] /= units[variable];
  }
  return state;
}
