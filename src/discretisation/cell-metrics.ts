import { compileExpression, dependsOn } from "../expression/evaluate.ts";
import type { Problem } from "./problem.ts";

const TIME_SAMPLES = 32;

/** In solver units. */
export function cellVolume({ mesh, scales }: Problem, cell: number): number {
  const volume = mesh.cellVolumes[cell] / (scales.length * scales.length);
  return mesh.dimension === 2 ? volume : volume / scales.length;
}

/** The greatest speed of the prescribed flow at each node over the run, in solver units. */
function nodeSpeeds({ mesh, equations, endTime, scales }: Problem): Float64Array {
  const velocity = equations.transport;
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

/**
 * For each of `cells`, in solver units: cfl · D, which gives the cell's largest step when divided by its state's
 * fastest speed. A prescribed flow's speed is known beforehand, so that is divided out here.
 */
function cellReaches(problem: Problem, cells: Int32Array): Float64Array {
  const { mesh, cfl, scales, equations } = problem;
  const speeds = equations.transport.length > 0 ? nodeSpeeds(problem) : undefined;
  return new Float64Array(cells.length).map((_, i) => {
    const cell = cells[i];
    const reach = (cfl * mesh.cellDiameters[cell]) / scales.length;
    if (!speeds) return reach;
    let speed = 1e-3;
    for (let corner = mesh.cellNodeStart[cell]; corner < mesh.cellNodeStart[cell + 1]; corner++) {
      speed = Math.max(speed, speeds[mesh.cellNodes[corner]]);
    }
    return reach / speed;
  });
}

/** A cell's largest step is its reach, divided by its state's fastest speed with this weight on the flow. */
export interface StepBounds {
  reaches: Float64Array;
  flowWeights: Float64Array;
}

export function stepBounds(problem: Problem, cells: Int32Array): StepBounds {
  return { reaches: cellReaches(problem, cells), flowWeights: new Float64Array(cells.length).fill(1) };
}

export function timeScale({ scales }: Problem): number {
  return scales.length / scales.velocity;
}
