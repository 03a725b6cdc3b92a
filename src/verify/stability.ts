import { AdaptiveBackend } from "../adapt/backend.ts";
import { leafProblem } from "../adapt/leaf-problem.ts";
import type { CaseInput } from "../case/parse/schema.ts";
import { InputError } from "../common/errors.ts";
import { seededRandom } from "../mesh/generators/random.ts";
import type { MeshKind } from "../mesh/generators/spec.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { loadCase, prepareCase } from "../node/case/case-file.ts";
import { NODE_HOST } from "../node/host.ts";
import type { Scheme } from "../scheme/options.ts";
import { openBackend } from "../simulation/devices/backends.ts";
import { requireRoomForCase } from "../simulation/setup/case-size.ts";
import type { GridKind } from "./grid-kinds.ts";
import { GRID_KINDS } from "./grid-kinds.ts";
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
/** In times that sound takes along an edge: two spans, in each of which the greatest of a few samples counts. */
const SPANS = [
  [20, 23, 26, 29, 32],
  [68, 71, 74, 77, 80],
];
const END = 80;
/** Each cell's roughness wanders by this much with the rounding of f32 and the square of the noise. */
const FLOOR = 1e-5;
/** Gas enters an open box at this Mach number. */
const INLET_MACH = 0.3;
const SIDES = ["periodic", "walls", "open"] as const;
const BOUNDARIES: Record<Trial["sides"], CaseInput["boundary"]> = {
  periodic: [],
  walls: [{ type: "wall" }],
  open: [{ on: "xmin", type: "state" }, { type: "outflow" }],
};

/** The roots of a `split` grid are this many times as large as its cells. */
const SPLIT_ROOTS = 3;

export interface Trial {
  grid: GridKind;
  shape: MeshKind;
  sides: (typeof SIDES)[number];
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
  grids?: GridKind[];
}

export function planTrials(options: StabilityOptions): Trial[] {
  const { full, shapes = ["triangles", "quads"], orders = ORDERS, schemes = ["linear"] } = options;
  const { grids = GRID_KINDS.slice(0, full ? undefined : 1) } = options;
  const trials: Trial[] = [];
  for (const shape of shapes) {
    const { size, isSeeded } = MESHES[shape];
    const seeds = isSeeded ? (options.seeds ?? (full ? FULL_SEEDS : 1)) : 1;
    const meshes = (options.meshes ?? [size]).flatMap((count) =>
      Array.from({ length: seeds }, (_, i) => ({ h: 1 / count, seed: i + 1 })),
    );
    for (const grid of grids.filter((kind) => kind === "plain" || MESHES[shape].dimension === 2))
      for (const sides of SIDES)
        for (const scheme of schemes)
          for (const order of orders)
            trials.push(...meshes.map((mesh) => ({ shape, grid, sides, scheme, order, ...mesh })));
  }
  if (trials.length === 0) throw new InputError("In 3D only the plain grid is tried. Leave out --grids.");
  return trials;
}

/** A uniform gas, whose speed of sound is one. */
function uniformGas({ shape, grid, sides, scheme, order, h, seed }: Trial): CaseInput {
  const axes = ["x", "y", "z"].slice(0, MESHES[shape].dimension);
  return {
    mesh: {
      generate: shape,
      box: axes.map(() => [0, 1]),
      h: grid === "split" ? SPLIT_ROOTS * h : h,
      refine: grid === "split" ? 2 : 0,
      seed,
      periodic: sides === "periodic" ? axes : [],
    },
    ...(grid === "levels" && { adapt: { levels: 2, threshold: 0, where: `hypot(x - 0.1, y - 0.1) < 0.1` } }),
    scheme: { type: scheme, order },
    time: { end: END * h },
    initial: { rho: "gamma", u: sides === "open" ? INLET_MACH : 0, v: 0, p: 1 },
    boundary: BOUNDARIES[sides],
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
  const checked = await loadCase(uniformGas(trial), { set: options.set });
  await requireRoomForCase(NODE_HOST, checked, options);
  const { problem, initialState } = await prepareCase(checked);
  const { variableCount, dimension } = problem.equations;
  const random = seededRandom(trial.seed);
  const backend = await openBackend(NODE_HOST, problem, options);
  const sizes: number[] = [];
  let { mesh } = problem;
  try {
    await backend.load(initialState, { step: 0, time: 0 });
    const grid = backend instanceof AdaptiveBackend ? backend.grid : undefined;
    mesh = grid ? leafProblem(grid).mesh : mesh;
    const start = { step: 0, time: 0, leaves: grid?.levels };
    await backend.load(
      (await backend.read()).map((value) => value + NOISE * (random() - 0.5)),
      start,
    );
    for (const edges of SPANS.flat()) {
      // A mode that has grown so far as to need a safer step may grow no further.
      const { retries, breakdown } = await backend.advance(Infinity, (problem.endTime * edges) / END);
      if (retries > 0 || breakdown) break;
      // Only sound counts: in gas at rest, noise in entropy and vorticity stays for ever, and would hide it.
      const energies = (await backend.read()).filter((_, at) => at % variableCount === dimension + 1);
      sizes.push(roughness(mesh, energies) / Math.sqrt(energies.length));
    }
  } finally {
    await backend.dispose();
  }
  // Noise that is as large as the state is no longer linear, and may have levelled off.
  const [early, late] = [sizes.slice(0, SPANS[0].length), sizes.slice(SPANS[0].length)].map((span) =>
    Math.max(FLOOR, ...span),
  );
  const hasRunAway = sizes.length < SPANS.flat().length || !(late < 10 * NOISE);
  const growth = hasRunAway ? null : Math.log(late / early) / (SPANS[1][0] - SPANS[0][0]);
  const failures =
    growth === null
      ? ["noise runs away"]
      : growth > 0
        ? [`noise grows by ${growth.toPrecision(2)} for each edge that sound crosses`]
        : [];
  return { ...trial, cells: mesh.cellCount, growth, failures };
}
