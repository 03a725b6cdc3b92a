import { InputError } from "../common/errors.ts";
import { formatPoint } from "../common/format.ts";
import { quote, suggest } from "../common/suggest.ts";
import type { Equations } from "../discretisation/problem.ts";
import { Program } from "../expression/evaluate.ts";
import { BATCH, cellAverages, type Sampler } from "./cell-averages.ts";
import { type Setting, stateExpressions, stateQuantities } from "./setting.ts";
import type { Quantity } from "./state-sections.ts";
import type { Column } from "./survey.ts";
import { type Fields, fromFields } from "./units.ts";

/** The state at a point, in the case's units. Velocities default to 0. */
export type InitialFunction = (
  x: number,
  y: number,
  z: number,
) => { rho: number; u?: number; v?: number; w?: number; p: number } | { q: number };

export type InitialData = InitialFunction | Fields;

const VELOCITIES: Quantity[] = ["u", "v", "w"];

/** Cell averages of the conserved variables, in the case's units; undefined when input is missing. */
export function initialAverages(
  setting: Setting,
  equations: Equations,
  data?: InitialData,
): Float64Array | undefined {
  const { mesh, survey, faults } = setting;
  const quantities = stateQuantities(setting);
  const columns = quantities.map((quantity) => ({ key: `initial.${quantity}`, quantity }));
  if (data && typeof data !== "function")
    return faults.attempt("initial", () => fromCells(setting, equations, columns, data));
  const { initial, scheme } = setting.case;
  const primitives = data
    ? functionSampler(data, quantities, setting)
    : initial && new Program(stateExpressions("initial", initial, setting), BATCH);
  if (!primitives) {
    faults.add("initial", `is missing. Add an [initial] table with ${quantities.join(", ")}.`);
    return undefined;
  }
  const isEuler = equations.type === "euler";
  const outputs = isEuler ? quantities.map(() => new Float64Array(BATCH)) : primitives.outputs;
  const run = (count: number): void => {
    primitives.run(count);
    survey.observeBatch(columns, primitives, count);
    if (isEuler) toConserved(equations.gamma, primitives.outputs, outputs, count);
  };
  return cellAverages(mesh, scheme.order, { inputs: primitives.inputs, outputs, run }, 0);
}

function toConserved(
  gamma: number,
  primitive: Float64Array[],
  conserved: Float64Array[],
  count: number,
): void {
  const last = primitive.length - 1;
  const [density, pressure, energy] = [primitive[0], primitive[last], conserved[last]];
  conserved[0].set(density);
  for (let i = 0; i < count; i++) energy[i] = pressure[i] / (gamma - 1);
  for (let axis = 1; axis < last; axis++) {
    const [velocity, momentum] = [primitive[axis], conserved[axis]];
    for (let i = 0; i < count; i++) {
      momentum[i] = density[i] * velocity[i];
      energy[i] += 0.5 * momentum[i] * velocity[i];
    }
  }
}

function functionSampler(
  initial: InitialFunction,
  quantities: Quantity[],
  { faults, notices }: Setting,
): Sampler {
  const inputs = Array.from({ length: 4 }, () => new Float64Array(BATCH));
  const outputs = quantities.map(() => new Float64Array(BATCH));
  const defaults = quantities.map((quantity) => (VELOCITIES.includes(quantity) ? 0 : Number.NaN));
  const required = quantities.filter((quantity) => !VELOCITIES.includes(quantity));
  const heard = new Set<string>([...quantities, ...VELOCITIES]);
  const checkNames = (state: Partial<Record<Quantity, number>> | undefined): void => {
    for (const name of required) {
      if (state?.[name] === undefined)
        faults.add(`initial.${name}`, `is missing. The function must return { ${quantities.join(", ")} }.`);
    }
    for (const name in state) {
      if (heard.has(name)) continue;
      heard.add(name);
      notices.push(
        `The initial function's ${quote(name)} is ignored. ${suggest(name, quantities, "Names read")}`,
      );
    }
  };
  const run = (count: number): void => {
    for (let i = 0; i < count; i++) {
      const state: Partial<Record<Quantity, number>> | undefined = initial(
        inputs[0][i],
        inputs[1][i],
        inputs[2][i],
      );
      checkNames(state);
      for (let k = 0; k < quantities.length; k++) outputs[k][i] = state?.[quantities[k]] ?? defaults[k];
    }
  };
  return { inputs, outputs, run };
}

function fromCells(
  { mesh, survey }: Setting,
  equations: Equations,
  columns: Column[],
  fields: Fields,
): Float64Array {
  const { cellCount, dimension } = mesh;
  const place = (cell: number): string =>
    `in cell ${cell}, at ${formatPoint([...mesh.cellCentroids.subarray(cell * dimension, (cell + 1) * dimension)])}`;
  for (const column of columns) {
    const axis = VELOCITIES.indexOf(column.quantity);
    const name =
      axis >= 0
        ? "velocity"
        : column.quantity === "q"
          ? "q"
          : column.quantity === "p"
            ? "pressure"
            : "density";
    const stride = axis >= 0 ? 3 : 1;
    const array = (fields as Partial<Record<string, Float64Array>>)[name];
    if (array?.length !== stride * cellCount) {
      throw new InputError(
        `${name} must hold ${stride} × ${cellCount} numbers, for the mesh's cells, not ${array?.length ?? 0}.`,
      );
    }
    const values = Float64Array.from(
      { length: cellCount },
      (_, cell) => array[stride * cell + Math.max(axis, 0)],
    );
    survey.observe(column, values, cellCount, place);
  }
  return fromFields({ mesh, equations, scales: { length: 1, density: 1, velocity: 1 } }, fields);
}
