import type { PreparedCase } from "../case/prepare.ts";
import { toFields } from "../case/units.ts";
import type { Measures } from "../discretisation/backend.ts";
import type { Problem } from "../discretisation/problem.ts";
import { sideAreaVector } from "../mesh/geometry.ts";
import type { Stepper } from "./stepper.ts";

export interface Measurements {
  /** In the case's units, under the names of the history's columns. */
  columns: Record<string, number>;
  /** The pressure force of the gas on each of `output.forces`. */
  forces: Record<string, number[]>;
  /** In solver units, and 0 until the back end has taken a step. */
  residual: number;
}

const AXES = ["x", "y", "z"];
const VELOCITIES = ["u", "v", "w"];

export function pressureScale({ scales }: Problem): number {
  return scales.density * scales.velocity ** 2;
}

export async function takeMeasurements(prepared: PreparedCase, stepper: Stepper): Promise<Measurements> {
  const { problem, probeCells, forceSides } = prepared;
  const sides = Int32Array.from([...forceSides.values()].flatMap((list) => [...list]));
  const measures = await stepper.measure(probeCells, sides);
  const forces = forcesOf(prepared, measures.sidePressures);
  const columns = { ...totals(problem, measures), ...probeColumns(prepared, measures.cellStates) };
  for (const [name, force] of Object.entries(forces)) {
    for (const [axis, component] of force.entries()) columns[`force_${name}_${AXES[axis]}`] = component;
  }
  return { columns, forces, residual: measures.residual };
}

function totals(problem: Problem, measures: Measures): Record<string, number> {
  const { scales, mesh, equations } = problem;
  const volume = scales.length ** mesh.dimension;
  const mass = measures.mass * scales.density * volume;
  if (equations.type === "advection") return { mass, min_q: measures.minDensity * scales.density };
  const pressure = pressureScale(problem);
  return {
    mass,
    energy: measures.energy * pressure * volume,
    kinetic_energy: measures.kineticEnergy * pressure * volume,
    min_density: measures.minDensity * scales.density,
    min_pressure: measures.minPressure * pressure,
  };
}

function probeColumns({ problem, probeCells }: PreparedCase, states: Float64Array): Record<string, number> {
  const fields = toFields({ ...problem, mesh: { ...problem.mesh, cellCount: probeCells.length } }, states);
  const columns: Record<string, number> = {};
  for (let probe = 0; probe < probeCells.length; probe++) {
    const prefix = `probe${probe + 1}`;
    if ("q" in fields) {
      columns[`${prefix}_q`] = fields.q[probe];
      continue;
    }
    columns[`${prefix}_density`] = fields.density[probe];
    for (let axis = 0; axis < problem.mesh.dimension; axis++) {
      columns[`${prefix}_${VELOCITIES[axis]}`] = fields.velocity[3 * probe + axis];
    }
    columns[`${prefix}_pressure`] = fields.pressure[probe];
  }
  return columns;
}

function forcesOf({ problem, forceSides }: PreparedCase, pressures: Float64Array): Record<string, number[]> {
  let row = 0;
  const entries = [...forceSides].map(([name, sides]) => {
    const force = new Array<number>(problem.mesh.dimension).fill(0);
    for (const side of sides) {
      const pressure = pressures[row++] * pressureScale(problem);
      for (const [axis, area] of sideAreaVector(problem.mesh, side).entries()) force[axis] += pressure * area;
    }
    return [name, force];
  });
  return Object.fromEntries(entries);
}
