import * as z from "zod";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { SampleField } from "../../physics/equation-set.ts";
import { MAX_LEVELS } from "../../scheme/adaptation.ts";
import type { Problem } from "../../scheme/problem.ts";
import { RUN_RECORD } from "./run-record.ts";

// docs/reference/checkpoints.md describes this format. Every version ever released must stay readable.
export const MAGIC = "TENOCKPT";
/** Version 2 adds the time sums, and 3 the leaves. */
export const VERSION = 3;
export const PREFIX_BYTES = 16;
const PIECE_BYTES = 1 << 24;
const SAMPLED_CELLS = 32;
const NODE_SUMS = 8;

const count = z.int().nonnegative();
const scale = z.number().positive();

const numbers = z.array(z.number());
/** Values, and the step since which they have stayed. */
const MARK = z.object({ step: count, values: numbers });
const RESIDUAL = z.object({ last: z.number(), peak: z.number(), floor: MARK.optional() });

export const HEADER = z.object({
  mesh: z.object({
    dimension: count,
    cells: count,
    sha256: z.string(),
    /** From a browser, whose sines round otherwise than Node's, so that it may place a generated node a bit away. */
    sketch: z.object({ cellsSha256: z.string(), nodeSums: z.array(z.number()).length(NODE_SUMS) }).optional(),
  }),
  equations: z.looseObject({ type: z.string() }),
  scales: z.object({ length: scale, density: scale, velocity: scale }),
  step: count,
  time: z.number().nonnegative(),
  dt: z.number(),
  retries: count,
  evaluations: count.optional(),
  /** The flow's, with all else by which a steady run is judged: see `Convergence`. */
  residual: RESIDUAL.extend({
    scalars: z.array(RESIDUAL).optional(),
    forces: z.record(z.string(), z.object({ first: numbers, reach: numbers, mark: MARK })).optional(),
    finishedAt: count.optional(),
  }),
  /** The step of the history's last lasting row, or -1. */
  historyStep: z.int(),
  snapshots: z.array(z.object({ step: count, time: z.number() })),
  /** If the mesh adapts: the level of each leaf, depth first. The state is then that of their cells. */
  leaves: z.array(count.max(MAX_LEVELS)).optional(),
  /** Given if the time sums follow the state. */
  averageFrom: z.number().nonnegative().optional(),
  boundaryMemory: z.object({ key: z.string(), values: z.array(z.number()) }).optional(),
  case: RUN_RECORD.optional(),
  /** The least and the greatest that the run has been given of each quantity that the flow carries. */
  ranges: z.record(z.string(), z.array(z.number())).optional(),
});

export type Checkpoint = z.infer<typeof HEADER> & { state: Float64Array; sums?: Float64Array };

/** A checkpoint's file is these bytes, and then their SHA-256. */
export function checkpointPieces({ state, sums, ...header }: Checkpoint): Uint8Array[] {
  const encoder = new TextEncoder();
  const text = encoder.encode(JSON.stringify(HEADER.parse(header)));
  const head = new Uint8Array(PREFIX_BYTES + 8 * Math.ceil(text.length / 8)).fill(" ".charCodeAt(0));
  const view = new DataView(head.buffer);
  head.set(encoder.encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, head.length - PREFIX_BYTES, true);
  head.set(text, PREFIX_BYTES);
  return [head, ...piecesOf(state), ...(sums ? piecesOf(sums) : [])];
}

/** Node reads and hashes at most 2 GiB in one call. */
export function piecesOf({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE_BYTES) }, (_, index) => {
    const start = index * PIECE_BYTES;
    return new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  });
}

/** A checkpoint names its mesh by the SHA-256 of these. Each cell's nodes are sorted, so that orientation does not count. */
export function meshPieces(mesh: Mesh): (Float64Array | Int32Array)[] {
  const { cellCount, nodes, cellNodeStart, cellNodes } = { ...mesh, ...mesh.unmended };
  const sorted = new Int32Array(cellNodes);
  for (let cell = 0; cell < cellCount; cell++)
    sorted.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]).sort();
  return [nodes, cellNodeStart, sorted];
}

/** Sums of the coordinates with scattered signs. Moving any node changes them all, and rounding hardly does. */
export function nodeSums(nodes: ArrayLike<number>): number[] {
  const sums = new Array<number>(NODE_SUMS).fill(0);
  for (let at = 0; at < nodes.length; at++) {
    const signs = Math.imul(at, 0x9e3779b1) >>> (32 - NODE_SUMS);
    for (let k = 0; k < NODE_SUMS; k++) sums[k] += (signs >> k) & 1 ? -nodes[at] : nodes[at];
  }
  return sums;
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
  return {
    type: equations.type,
    ...(mesh.radii && { axisymmetric: true }),
    ...equations.fingerprint(sample),
  };
}
