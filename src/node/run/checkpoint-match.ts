import { createHash } from "node:crypto";
import type { PreparedCase } from "../../case/prepare.ts";
import { toSolverUnits } from "../../case/units.ts";
import { InputError } from "../../common/errors.ts";
import type { Problem } from "../../discretisation/problem.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { SampleField } from "../../physics/equation-set.ts";
import { firstUnsoundCell } from "../../simulation/diagnosis.ts";
import { firstMoment } from "../../simulation/stepper.ts";
import { type Checkpoint, damaged } from "./checkpoint-file.ts";

const SAMPLED_CELLS = 32;

/** The start of a run, as a checkpoint: a new run is then one that resumes from it. */
export function firstCheckpoint({ problem, initialState }: PreparedCase): Checkpoint {
  return {
    mesh: meshFingerprint(problem.mesh),
    equations: equationsFingerprint(problem, 0),
    scales: problem.scales,
    ...firstMoment(initialState),
    residual: { last: 0, peak: 0 },
    historyStep: -1,
    snapshots: [],
  };
}

/** Each cell's nodes are sorted, so that the way in which cells get oriented does not count. */
function meshFingerprint(mesh: Mesh): Checkpoint["mesh"] {
  const { dimension, cellCount, nodes, cellNodeStart, cellNodes } = { ...mesh, ...mesh.unmended };
  const sorted = new Int32Array(cellNodes);
  for (let cell = 0; cell < cellCount; cell++)
    sorted.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]).sort();
  const sha256 = createHash("sha256").update(nodes).update(cellNodeStart).update(sorted).digest("hex");
  return { dimension, cells: cellCount, sha256 };
}

export function equationsFingerprint({ equations, mesh }: Problem, time: number): Checkpoint["equations"] {
  const sample: SampleField = (expressions) => {
    const evaluators = expressions.map((expression) => compileExpression(expression));
    return Array.from({ length: SAMPLED_CELLS }).flatMap((_, index) => {
      const at = Math.floor((index * mesh.cellCount) / SAMPLED_CELLS) * mesh.dimension;
      const [x, y, z = 0] = mesh.cellCentroids.subarray(at, at + mesh.dimension);
      return evaluators.map((evaluate) => evaluate(x, y, z, time));
    });
  };
  return { type: equations.type, ...equations.fingerprint(sample) };
}

/** Refuses a checkpoint of another problem, and otherwise returns it in this problem's solver units. */
export function matchCheckpoint(checkpoint: Checkpoint, problem: Problem, path: string): Checkpoint {
  const mismatch = meshMismatch(checkpoint, problem) ?? equationsMismatch(checkpoint, problem);
  if (mismatch) {
    throw new InputError(
      `The checkpoint ${path} ${mismatch}. Resume with the case and the --set options of that run, ` +
        "or start a new run with --overwrite or another --out.",
    );
  }
  if (!problem.steady && checkpoint.time > problem.endTime) {
    throw new InputError(
      `The checkpoint ${path} is at t = ${checkpoint.time}, past time.end = ${problem.endTime}. Set a later time.end.`,
    );
  }
  const { state } = checkpoint;
  if (
    state.length !== problem.mesh.cellCount * problem.equations.width ||
    firstUnsoundCell(problem, state) >= 0
  ) {
    throw damaged(path, "it holds no valid state for each cell");
  }
  return rescaled(checkpoint, problem);
}

function meshMismatch({ mesh: theirs }: Checkpoint, { mesh }: Problem): string | undefined {
  if (theirs.cells !== mesh.cellCount || theirs.dimension !== mesh.dimension) {
    return `is of another mesh, with ${theirs.cells} cells in ${theirs.dimension}D, not ${mesh.cellCount} in ${mesh.dimension}D`;
  }
  if (theirs.sha256 === meshFingerprint(mesh).sha256) return undefined;
  return "is of another mesh, with as many cells but other nodes or another numbering";
}

function equationsMismatch({ equations: theirs, time }: Checkpoint, problem: Problem): string | undefined {
  const ours = equationsFingerprint(problem, time);
  if (theirs.type !== ours.type) return `is of other equations: ${theirs.type}, not ${ours.type}`;
  const difference = problem.equations.difference(theirs, ours, problem.scales);
  return difference && `is of other equations, with ${difference}`;
}

/** Equal scales divide by exactly one, which keeps every bit. */
function rescaled(checkpoint: Checkpoint, problem: Problem): Checkpoint {
  const density = problem.scales.density / checkpoint.scales.density;
  const velocity = problem.scales.velocity / checkpoint.scales.velocity;
  const { last, peak } = checkpoint.residual;
  return {
    ...checkpoint,
    scales: problem.scales,
    state: toSolverUnits({ ...problem, scales: { length: 1, density, velocity } }, checkpoint.state),
    residual: { last: last / density, peak: peak / density },
  };
}
