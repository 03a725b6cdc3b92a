import { compileExpression, dependsOn } from "../../expression/evaluate.ts";
import { cellSweep } from "../../mesh/geometry/revolved.ts";
import { stateReader } from "../../physics/index.ts";
import { schemeLibrary } from "../functions.ts";
import type { Problem } from "../problem.ts";
import { cflLimits } from "./cfl-limits.ts";
import { diffusiveRates } from "./diffusive-step.ts";

const TIME_SAMPLES = 32;
/** Fits that are constrained at a wall bear only this fraction of the other cells' limit for sound: up to order 6, and at 7. */
const CONSTRAINED_CFL_FACTORS = [0.9, 0.7];

/** In solver units. */
export function cellVolume({ mesh, scales }: Problem, cell: number): number {
  const volume = mesh.cellVolumes[cell] / (scales.length * scales.length);
  return mesh.dimension === 2 ? volume * cellSweep(mesh, cell, scales.length) : volume / scales.length;
}

/** The greatest speed of the prescribed flow at each node over the run, in solver units. */
function nodeSpeeds({ mesh, equations, endTime, scales }: Problem): Float64Array {
  const velocity = equations.advectionVelocity;
  const components = velocity.map((component) => compileExpression(component));
  const samples = velocity.some((component) => dependsOn(component, "t")) ? TIME_SAMPLES : 0;
  const { nodes, dimension } = mesh;
  return new Float64Array(nodes.length / dimension).map((_, node) => {
    const [x, y, z = 0] = nodes.subarray(node * dimension, (node + 1) * dimension);
    let fastest = 0;
    for (let sample = 0; sample <= samples; sample++) {
      const t = (endTime * sample) / TIME_SAMPLES;
      const speed = Math.hypot(...components.map((component) => component(x, y, z, t)));
      // A field may be singular at a node, as a source flow is, and sound at every Gauss point.
      if (Number.isFinite(speed)) fastest = Math.max(fastest, speed);
    }
    return fastest / scales.velocity;
  });
}

/** A cell's largest step is its CFL length, divided by its state's fastest speed with this weight on the flow. */
export interface StepBounds {
  cflLengths: Float64Array;
  flowWeights: Float64Array;
  /** With diffusion, the inverse of the step gains this times the state's diffusivity. */
  diffusiveRates?: Float64Array;
}

/** In solver units. A prescribed flow's speed is known beforehand, so that is divided out of the CFL length. */
export function stepBounds(problem: Problem, cells: Int32Array): StepBounds {
  const { mesh, cfl, isCflGiven, scales, equations, scheme } = problem;
  const speeds = equations.advectionVelocity.length > 0 ? nodeSpeeds(problem) : undefined;
  const limits = scheme["step-limits"] ? cflLimits(problem) : undefined;
  const constrained = problem.fitRules.walls;
  const wallFactor = CONSTRAINED_CFL_FACTORS[Number(scheme.order === 7)];
  // Bounds hold only while a stage replaces about half of a cell's gas, which the limit for sound sees to.
  const hasFlowLimit = !isCflGiven && (!equations.keepsRange || speeds !== undefined);
  const cflLengths = new Float64Array(cells.length);
  const flowWeights = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    const soundCfl = limits
      ? Math.min(cfl, limits.sound(cell) * (constrained?.[cell] ? wallFactor : 1))
      : cfl;
    const flowCfl = limits && hasFlowLimit ? limits.flow(cell) : soundCfl;
    cflLengths[i] = ((speeds ? flowCfl : soundCfl) * mesh.cellDiameters[cell]) / scales.length;
    flowWeights[i] = soundCfl / flowCfl;
    if (!speeds) continue;
    let speed = 1e-3;
    for (let corner = mesh.cellNodeStart[cell]; corner < mesh.cellNodeStart[cell + 1]; corner++) {
      speed = Math.max(speed, speeds[mesh.cellNodes[corner]]);
    }
    cflLengths[i] /= speed;
  }
  return { cflLengths, flowWeights, diffusiveRates: equations.viscosity && diffusiveRates(problem, cells) };
}

/** Returns what gives the largest step of one of `cells`, by its index there and in `state`. In solver units. */
export function stableSteps(
  problem: Problem,
  cells: Int32Array,
): (state: Float64Array, index: number) => number {
  const { equations } = problem;
  const { cflLengths, flowWeights, diffusiveRates: rates } = stepBounds(problem, cells);
  const library = schemeLibrary(problem);
  const [maxSpeed, stateOf] = [library.f64("max_wave_speed"), stateReader(equations)];
  const diffusivity = rates && library.f64("max_diffusivity");
  return (states, index) => {
    const state = stateOf(states, index);
    const diffusion = rates && diffusivity ? cflLengths[index] * rates[index] * diffusivity(state) : 0;
    return cflLengths[index] / (maxSpeed(state, flowWeights[index]) + diffusion);
  };
}

/** The largest step that all cells allow in this state, in the case's units. */
export function largestStep(problem: Problem, state: Float64Array): number {
  const cells = new Int32Array(problem.mesh.cellCount);
  for (let cell = 0; cell < cells.length; cell++) cells[cell] = cell;
  const stableStep = stableSteps(problem, cells);
  let least = Infinity;
  for (let cell = 0; cell < cells.length; cell++) least = Math.min(least, stableStep(state, cell));
  return timeScale(problem) * least;
}

export function timeScale({ scales }: Problem): number {
  return scales.length / scales.velocity;
}
