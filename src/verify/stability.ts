import type { CaseInput } from "../case/parse/schema.ts";
import { seededRandom } from "../mesh/generators/random.ts";
import type { MeshKind } from "../mesh/generators/spec.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { loadCase, prepareCase } from "../node/case/case-file.ts";
import { NODE_HOST } from "../node/host.ts";
import type { Scheme } from "../scheme/options.ts";
import { openBackend } from "../simulation/devices/backends.ts";
import { requireRoomForCase } from "../simulation/setup/case-size.ts";
import type { MeasureOptions } from "./measure.ts";

/** By shape: N for the edge length 1/N, and whether a seed changes the mesh. */
const MESHES: Record<MeshKind, { size: number; dimension: number; isSeeded: boolean }> = {
  triangles: { size: 12, dimension: 2, isSeeded: true },
  quads: { size: 12, dimension: 2, isSeeded: false },
  mixed: { size: 12, dimension: 2, isSeeded: true },
  tets: { size: 5, dimension: 3, isSeeded: true },
  hexes: { size: 8, dimension: 3, isSeeded: false },
  prisms: { size: 7, dimension: 3, isSeeded: true },
};
const ORDERS = [3, 4, 5, 6, 7];
const FULL_SEEDS = 20;
/** Small enough for the equations to be linear, and large enough for f32. */
const NOISE = 1e-3;
/** In times that sound takes along an edge: when the growth is measured from, and to. */
const SPAN = [40, 60];
/** Where a flux leaves some waves undamped, the roughness wavers by less than this. */
const MAX_GROWTH = 0.005;

export interface Trial {
  shape: MeshKind;
  sides: "periodic" | "walls";
  scheme: Scheme["type"];
  order: number;
  h: number;
  seed: number;
}

export interface StabilityRow extends Trial {
  cells: number;
  /** Of the logarithm of the roughness, in the time that sound takes along an edge. Null if the run broke down. */
  growth: number | null;
  failures: string[];
}

export interface StabilityOptions {
  full?: boolean;
  orders?: number[];
  meshes?: number[];
  schemes?: Scheme["type"][];
  shapes?: MeshKind[];
  seeds?: number;
}

export function planTrials(options: StabilityOptions): Trial[] {
  const { full, shapes = ["triangles", "quads"], orders = ORDERS, schemes = ["linear"] } = options;
  const trials: Trial[] = [];
  for (const shape of shapes) {
    const { size, isSeeded } = MESHES[shape];
    const seeds = isSeeded ? (options.seeds ?? (full ? FULL_SEEDS : 1)) : 1;
    const meshes = (options.meshes ?? [size]).flatMap((count) =>
      Array.from({ length: seeds }, (_, i) => ({ h: 1 / count, seed: i + 1 })),
    );
    for (const sides of ["periodic", "walls"] as const)
      for (const scheme of schemes)
        for (const order of orders)
          trials.push(...meshes.map((mesh) => ({ shape, sides, scheme, order, ...mesh })));
  }
  return trials;
}

/** A gas at rest, whose speed of sound is one. */
function restingGas({ shape, sides, scheme, order, h, seed }: Trial): CaseInput {
  const axes = ["x", "y", "z"].slice(0, MESHES[shape].dimension);
  return {
    mesh: {
      generate: shape,
      box: axes.map(() => [0, 1]),
      h,
      seed,
      periodic: sides === "periodic" ? axes : [],
    },
    scheme: { type: scheme, order },
    time: { end: SPAN[1] * h },
    initial: { rho: "gamma", u: 0, v: 0, p: 1 },
    boundary: sides === "walls" ? [{ type: "wall" }] : [],
  };
}

/** The size of the state's second differences. Long waves, which hardly decay, hardly count in it. */
export function roughness(
  { cellCount, cellSideStart, sideTwins, sideCells }: Mesh,
  state: Float64Array,
): number {
  const variableCount = state.length / cellCount;
  let squares = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = 0; i < variableCount; i++) {
      let sum = 0;
      for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
        if (sideTwins[side] >= 0)
          sum += state[sideCells[sideTwins[side]] * variableCount + i] - state[cell * variableCount + i];
      }
      squares += sum * sum;
    }
  }
  return Math.sqrt(squares);
}

/**
 * Finds the rightmost eigenvalue of the linearised scheme by the power method. Noise holds every mode, so one that
 * grows soon outweighs the rest, where a smooth wave would have to wait for it to rise out of its own small error.
 */
export async function runTrial(trial: Trial, options: MeasureOptions): Promise<StabilityRow> {
  const checked = await loadCase(restingGas(trial), { set: options.set });
  await requireRoomForCase(NODE_HOST, checked, options);
  const { problem, initialState } = await prepareCase(checked);
  const random = seededRandom(trial.seed);
  const backend = await openBackend(NODE_HOST, problem, options);
  const sizes: number[] = [];
  try {
    await backend.load(
      initialState.map((value) => value + NOISE * (random() - 0.5)),
      { step: 0, time: 0 },
    );
    for (const edges of SPAN) {
      // A mode that has grown so far as to need a safer step may grow no further.
      const { retries, breakdown } = await backend.advance(Infinity, (problem.endTime * edges) / SPAN[1]);
      if (retries > 0 || breakdown) break;
      sizes.push(roughness(problem.mesh, await backend.read()));
    }
  } finally {
    await backend.dispose();
  }
  // Noise that is as large as the state is no longer linear, and may have levelled off.
  const hasRunAway = sizes.length < 2 || !(sizes[1] < 10 * NOISE * Math.sqrt(initialState.length));
  const growth = hasRunAway ? null : Math.log(sizes[1] / sizes[0]) / (SPAN[1] - SPAN[0]);
  const failures =
    growth === null
      ? ["noise runs away"]
      : growth > MAX_GROWTH
        ? [`noise grows by ${growth.toFixed(3)} for each edge that sound crosses`]
        : [];
  return { ...trial, cells: problem.mesh.cellCount, growth, failures };
}
