import { createHash } from "node:crypto";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { toSolverUnits } from "../../case/prepare/units.ts";
import { InputError } from "../../common/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Problem } from "../../scheme/problem.ts";
import { firstUnphysicalCell } from "../../simulation/health/diagnosis.ts";
import {
  type Checkpoint,
  equationsFingerprint,
  meshPieces,
  nodeSums,
} from "../../simulation/results/checkpoint.ts";
import { initialRunState } from "../../simulation/stepping/stepper.ts";
import { damaged } from "./checkpoint-file.ts";
import { resumedSums } from "./checkpoint-sums.ts";

/** The start of a run, as a checkpoint: a new run is then one that resumes from it. */
export function firstCheckpoint({ problem, initialState, carriedRanges }: PreparedCase): Checkpoint {
  return {
    mesh: meshFingerprint(problem.mesh),
    equations: equationsFingerprint(problem, 0),
    scales: problem.scales,
    ...initialRunState(initialState),
    residual: { last: 0, peak: 0 },
    historyStep: -1,
    snapshots: [],
    ranges: carriedRanges,
  };
}

function sha256(pieces: ReturnType<typeof meshPieces>): string {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest("hex");
}

function meshFingerprint(mesh: Mesh): Checkpoint["mesh"] {
  return { dimension: mesh.dimension, cells: mesh.cellCount, sha256: sha256(meshPieces(mesh)) };
}

/** Whether the mesh has the sketch's cells, and its nodes but for a few last bits each. */
function fitsSketch({ sketch }: Checkpoint["mesh"], mesh: Mesh): boolean {
  if (!sketch) return false;
  const [nodes, ...cells] = meshPieces(mesh);
  const size = Math.max(...[...mesh.bounds.min, ...mesh.bounds.max].map(Math.abs));
  const rounding = 16 * Number.EPSILON * size * nodes.length;
  return (
    sketch.cellsSha256 === sha256(cells) &&
    nodeSums(nodes).every((sum, k) => Math.abs(sum - sketch.nodeSums[k]) <= rounding)
  );
}

/** Refuses a checkpoint of another problem, and otherwise returns it in this problem's solver units. */
export function matchCheckpoint(checkpoint: Checkpoint, problem: Problem, path: string): Checkpoint {
  const mismatch = meshMismatch(checkpoint, problem) ?? equationsMismatch(checkpoint, problem);
  if (mismatch) {
    throw new InputError(
      `The checkpoint ${path} ${mismatch}. Resume with the mesh and the equations of that run,  ` +
        "or start a new run with --overwrite or another --out.",
    );
  }
  if (!problem.isSteady && checkpoint.time > problem.endTime) {
    throw new InputError(
      `The checkpoint ${path} is at t = ${checkpoint.time}, past time.end = ${problem.endTime}. Set a later time.end.`,
    );
  }
  const { state, leaves } = checkpoint;
  if (leaves && !problem.adapt) {
    throw new InputError(
      `The checkpoint ${path} is of a mesh that adapts. Keep adapt.levels above 0, or start a new run with initial.from.`,
    );
  }
  // The back end holds the state against the leaves.
  if (
    (!leaves && state.length !== problem.mesh.cellCount * problem.equations.variableCount) ||
    firstUnphysicalCell(problem, state) >= 0
  ) {
    throw damaged(path, "it holds no valid state for each cell");
  }
  return { ...rescaled(checkpoint, problem), sums: resumedSums(checkpoint, problem, path) };
}

function meshMismatch({ mesh: theirs }: Checkpoint, { mesh }: Problem): string | undefined {
  if (theirs.cells !== mesh.cellCount || theirs.dimension !== mesh.dimension) {
    return `is of another mesh, with ${theirs.cells} cells in ${theirs.dimension}D, not ${mesh.cellCount} in ${mesh.dimension}D`;
  }
  if (theirs.sha256 === meshFingerprint(mesh).sha256 || fitsSketch(theirs, mesh)) return undefined;
  return "is of another mesh, with as many cells but other nodes or another numbering";
}

function equationsMismatch({ equations: theirs, time }: Checkpoint, problem: Problem): string | undefined {
  const ours = equationsFingerprint(problem, time);
  if (theirs.type !== ours.type)
    return `is of other equations: ${theirs.type.slice(0, 40)}, not ${ours.type}`;
  if (theirs.axisymmetric !== ours.axisymmetric)
    return `is of other equations, with axisymmetric = ${theirs.axisymmetric === true}`;
  const difference = problem.equations.difference(theirs, ours, problem.scales);
  return difference && `is of other equations, with ${difference}`;
}

/** Equal scales divide by exactly one, which keeps every bit. */
function rescaled(checkpoint: Checkpoint, problem: Problem): Checkpoint {
  const density = problem.scales.density / checkpoint.scales.density;
  const velocity = problem.scales.velocity / checkpoint.scales.velocity;
  const { last, peak } = checkpoint.residual;
  const isSame = density === 1 && velocity === 1;
  return {
    ...checkpoint,
    scales: problem.scales,
    state: toSolverUnits({ ...problem, scales: { length: 1, density, velocity } }, checkpoint.state),
    residual: isSame ? checkpoint.residual : { last: last / density, peak: peak / density },
  };
}
