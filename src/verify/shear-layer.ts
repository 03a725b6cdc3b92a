import type { CaseInput } from "../case/parse/schema.ts";
import { BreakdownError, InputError } from "../common/errors.ts";
import { Simulation } from "../node/simulation.ts";
import type { Scheme } from "../scheme/options.ts";
import type { MeasureOptions } from "./measure.ts";
import { linearGrowthRate } from "./rayleigh.ts";
import type { Shape } from "./studies.ts";

const THICKNESS = 0.05;
const PRESSURE = 10;
const GAMMA = 1.4;
const WAVENUMBER = 2 * Math.PI;
const WALLS: [number, number] = [-0.5, 0.5];
/** Of the first cross flow. It ends under 2% of the jump in velocity, so the wave stays linear. */
const SEED = 1e-4;
/** In e-foldings by theory: when the growth is measured from, once the wave outweighs the seed's other parts, and to. */
const SPAN = [2.5, 5];
const TOLERANCE = 0.08;
const SHAPES = ["quads", "triangles", "mixed"];
/** The tolerance is promised up to this ratio of densities. */
const MAX_RATIO = 10;

export interface Layer {
  /** The upper stream's density over the lower one's. */
  ratio: number;
  shape: Shape;
  scheme: Scheme["type"];
  order: number;
  h: number;
}

export interface ShearLayerRow extends Layer {
  cells: number;
  /** Null if the run broke down. */
  growthRate: number | null;
  theory: number;
  failures: string[];
}

export interface ShearLayerOptions {
  ratios?: number[];
  orders?: number[];
  meshes?: number[];
  schemes?: Scheme["type"][];
  shapes?: Shape[];
}

export function planLayers(options: ShearLayerOptions): Layer[] {
  const {
    ratios = [1, 2, 10],
    shapes = ["quads"],
    schemes = ["teno"],
    orders = [5],
    meshes = [44],
  } = options;
  if (shapes.some((shape) => !SHAPES.includes(shape)))
    throw new InputError(`The shear layer is plane. Choose --shapes from ${SHAPES.join(", ")}.`);
  if (ratios.some((ratio) => ratio > MAX_RATIO))
    throw new InputError(`Give --ratios from 1 to ${MAX_RATIO}.`);
  const layers: Layer[] = [];
  for (const shape of shapes)
    for (const scheme of schemes)
      for (const order of orders)
        for (const count of meshes)
          layers.push(...ratios.map((ratio) => ({ ratio, shape, scheme, order, h: 1 / count })));
  return layers;
}

function theoreticalRate(ratio: number): number {
  const velocity = (y: number): number => Math.tanh(y / THICKNESS) / 2;
  const density = (y: number): number => 1 + (ratio - 1) * (velocity(y) + 0.5);
  return linearGrowthRate({ walls: WALLS, velocity, density, bulkModulus: GAMMA * PRESSURE }, WAVENUMBER);
}

/** The seed has a stream function, and so makes next to no sound. */
function layerCase({ ratio, shape, scheme, order, h }: Layer, end: number): CaseInput {
  const width = 2 * THICKNESS;
  return {
    mesh: { generate: shape, box: [[0, 1], WALLS], periodic: ["x"], h },
    equations: { gamma: GAMMA },
    scheme: { type: scheme, order },
    time: { end },
    define: { k: WAVENUMBER, stream: `tanh(y/${THICKNESS})/2`, seed: `${SEED}*exp(-(y/${width})^2)` },
    initial: {
      rho: `1 + (${ratio} - 1)*(stream + 0.5)`,
      u: `stream - seed*2*y/(k*${width}^2)*cos(k*x)`,
      v: "seed*sin(k*x)",
      p: PRESSURE,
    },
    boundary: [{ type: "wall" }],
  } as CaseInput;
}

/** |∫ v exp(ikx) dV|, which a travelling wave keeps. */
async function amplitude(simulation: Simulation): Promise<number> {
  const { cellCentroids, cellVolumes } = simulation.mesh;
  const { velocity } = (await simulation.fields()) as { velocity: Float64Array };
  const part = (wave: (phase: number) => number): number =>
    cellVolumes.reduce(
      (sum, volume, cell) =>
        sum + volume * velocity[3 * cell + 1] * wave(WAVENUMBER * cellCentroids[2 * cell]),
      0,
    );
  return Math.hypot(part(Math.sin), part(Math.cos));
}

async function measureRate(simulation: Simulation, [start, end]: number[]): Promise<number | null> {
  try {
    await simulation.advance({ until: start });
    const before = await amplitude(simulation);
    await simulation.advance({ until: end });
    return Math.log((await amplitude(simulation)) / before) / (end - start);
  } catch (error) {
    if (error instanceof BreakdownError) return null;
    throw error;
  }
}

export function judgeRate(rate: number | null, theory: number): string[] {
  if (rate === null) return ["the run breaks down"];
  if (Math.abs(rate / theory - 1) <= TOLERANCE) return [];
  return [
    `the wave grows at ${(rate / theory).toFixed(3)} of linear theory's rate, and should be within ${100 * TOLERANCE}%`,
  ];
}

/** Lets one Kelvin–Helmholtz wave grow on a tanh layer, and holds its rate to linear theory's. */
export async function runLayer(
  layer: Layer,
  { backend, adapter, set }: MeasureOptions,
): Promise<ShearLayerRow> {
  const theory = theoreticalRate(layer.ratio);
  const times = SPAN.map((foldings) => foldings / theory);
  const simulation = await Simulation.create(layerCase(layer, times[1]), { backend, adapter, set });
  const growthRate = await measureRate(simulation, times).finally(() => simulation.dispose());
  const failures = judgeRate(growthRate, theory);
  return { ...layer, cells: simulation.mesh.cellCount, growthRate, theory, failures };
}
