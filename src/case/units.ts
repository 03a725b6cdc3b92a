import { type Problem, variableCount } from "../discretisation/problem.ts";

/** One value a cell in the case's units; `velocity` has three, also in 2D. */
export type Fields =
  { density: Float64Array; velocity: Float64Array; pressure: Float64Array } | { q: Float64Array };

type Units = Pick<Problem, "mesh" | "equations" | "scales">;

/** Turns a state in solver units into primitive variables in the case's units. */
export function toFields({ mesh, equations, scales }: Units, state: Float64Array): Fields {
  if (equations.type === "advection") return { q: state.map((q) => q * scales.density) };
  const { cellCount, dimension } = mesh;
  const pressureScale = scales.density * scales.velocity ** 2;
  const density = new Float64Array(cellCount);
  const velocity = new Float64Array(3 * cellCount);
  const pressure = new Float64Array(cellCount);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += dimension + 2) {
    let kineticEnergy = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const component = state[at + 1 + axis] / state[at];
      velocity[3 * cell + axis] = component * scales.velocity;
      kineticEnergy += 0.5 * component * state[at + 1 + axis];
    }
    density[cell] = state[at] * scales.density;
    pressure[cell] = (equations.gamma - 1) * (state[at + dimension + 1] - kineticEnergy) * pressureScale;
  }
  return { density, velocity, pressure };
}

/** The inverse of `toFields`. */
export function fromFields(problem: Units, fields: Fields): Float64Array {
  const { mesh, equations, scales } = problem;
  if ("q" in fields && equations.type === "advection")
    return Float64Array.from(fields.q, (q) => q / scales.density);
  if ("q" in fields || equations.type === "advection")
    throw new TypeError("The fields are of other equations.");
  const { cellCount, dimension } = mesh;
  const state = new Float64Array(cellCount * variableCount(problem));
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += dimension + 2) {
    const density = fields.density[cell];
    let energy = fields.pressure[cell] / (equations.gamma - 1);
    for (let axis = 0; axis < dimension; axis++) {
      const component = fields.velocity[3 * cell + axis];
      state[at + 1 + axis] = density * component;
      energy += 0.5 * density * component * component;
    }
    state[at] = density;
    state[at + dimension + 1] = energy;
  }
  return toSolverUnits(problem, state);
}

/** Rescales conserved variables from the case's units, in place. */
export function toSolverUnits({ mesh, equations, scales }: Units, state: Float64Array): Float64Array {
  const momentum = scales.density * scales.velocity;
  const units =
    equations.type === "advection"
      ? [scales.density]
      : [scales.density, ...Array<number>(mesh.dimension).fill(momentum), momentum * scales.velocity];
  for (let at = 0; at < state.length; at += units.length) {
    for (let variable = 0; variable < units.length; variable++) state[at + variable] /= units[variable];
  }
  return state;
}
