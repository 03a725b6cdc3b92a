import type { CaseInput } from "../case/parse/schema.ts";
import type { Scheme } from "../scheme/options.ts";
import type { Problem } from "../scheme/problem.ts";
import { type PaperRow, paperRow } from "./paper.ts";

export type Shape = "triangles" | "quads" | "tets" | "hexes";

interface Meshes {
  /** From coarse to fine. Each number N stands for the edge length 1/N. */
  sizes: number[];
  /** The greatest L2 error that passes, if there is one for this order and mesh. */
  limit(order: number, mesh: { h: number; cells: number }): number | undefined;
}

export interface Study {
  title: string;
  dimension: number;
  input: string | CaseInput;
  set: string[];
  meshes: Partial<Record<Shape, Meshes>>;
  quickOrders: number[];
  /** Above this order the coarse meshes do not resolve the problem, so a study always takes all of them. */
  highestQuickOrder: number;
  schemes: Scheme["type"][];
  /** The largest step whose error stays well under the error in space. */
  stepping: Pick<Problem, "integrator" | "cfl">;
  /** The L2 error under which the problem itself, even in f64, stops the convergence. */
  floor: number;
  /** How far under the design order the fitted one may lie, where that differs from other studies. */
  orderSlack?: number;
  paper?(order: number, cells: number): PaperRow | undefined;
}

/** Sixth order in time for a constant velocity. Its error is 1% of TENO6's, and it is stable to 1.6 on triangles. */
const LINEAR_STEPPING = { integrator: "taylor6", cfl: 1.2 } as const;

const WAVE_3D = "sin(2*pi*(x - t)) + sin(2*pi*(y - t)) + sin(2*pi*(z - t))";

/** Where the paper has no table, the limit is C h^order, with C about 1.5 times the greatest that we have measured. */
const underPower =
  (constants: Record<number, number>): Meshes["limit"] =>
  (order, { h }) =>
    constants[order] && constants[order] * h ** order;

function paperAtEqualCells(order: number, { cells }: { cells: number }): number | undefined {
  const row = paperRow(order, cells);
  return row && row.l2 * (row.cells / cells) ** (order / 2);
}

/** Aftosmis, Gaitonde and Tavares (1995): Mach 2.25 along the inner wall, where density and sound speed are one. */
const SUPERSONIC_VORTEX: CaseInput = {
  // A strip as long as the middle arc is bent into the quarter annulus.
  mesh: {
    box: [
      [1, 1.384],
      [0, "1.192*pi/2"],
    ],
    map: ["x*cos(y/1.192)", "x*sin(y/1.192)"],
  },
  define: { square: "x^2 + y^2", density: "(1 + 0.2*2.25^2*(1 - 1/square))^2.5" },
  time: { end: 1.5 },
  initial: { rho: "density", u: "-2.25*y/square", v: "2.25*x/square", p: "density^1.4/1.4" },
  exact: { rho: "density" },
  boundary: [{ on: "ymin", type: "state" }, { on: "ymax", type: "outflow" }, { type: "wall" }],
};

export const STUDIES: Record<string, Study> = {
  advection: {
    title: "a sine wave on the periodic square, to t = 1",
    dimension: 2,
    input: "advection",
    set: [],
    meshes: { triangles: { sizes: [13, 20, 40, 80, 160], limit: paperAtEqualCells } },
    quickOrders: [3, 4, 5, 6],
    highestQuickOrder: Infinity,
    schemes: ["linear", "teno"],
    stepping: LINEAR_STEPPING,
    floor: 1e-13,
    paper: paperRow,
  },
  vortex: {
    title: "the density of an isentropic vortex, to t = 1",
    dimension: 2,
    input: "vortex",
    set: ["time.end=1"],
    meshes: {
      triangles: {
        sizes: [3, 4, 6, 8, 12],
        limit: underPower({ 3: 0.05, 4: 0.026, 5: 0.12, 6: 0.4 }),
      },
    },
    quickOrders: [4],
    highestQuickOrder: 4,
    schemes: ["teno"],
    stepping: { integrator: "rk4", cfl: 0.8 },
    floor: 5e-8,
  },
  "advection-3d": {
    title: "three sine waves in the periodic cube, to t = 0.25",
    dimension: 3,
    input: {
      mesh: { box: Array.from({ length: 3 }, () => [0, 1]), periodic: ["x", "y", "z"] },
      equations: { type: "advection", velocity: [1, 1, 1] },
      time: { end: 0.25 },
      initial: { q: WAVE_3D },
      exact: { q: WAVE_3D },
    },
    set: [],
    meshes: {
      tets: {
        sizes: [5, 7, 10, 14, 20],
        limit: underPower({ 3: 10, 4: 11, 5: 45, 6: 60 }),
      },
      hexes: {
        sizes: [6, 8, 10, 12, 15],
        limit: underPower({ 3: 60, 4: 125, 5: 450, 6: 1300 }),
      },
    },
    quickOrders: [3, 4],
    highestQuickOrder: Infinity,
    schemes: ["teno"],
    stepping: LINEAR_STEPPING,
    floor: 1e-13,
  },
  "curved-wall": {
    title: "the density of a supersonic vortex between circular walls, once the gas has passed through",
    dimension: 2,
    input: SUPERSONIC_VORTEX,
    set: [],
    meshes: {
      triangles: { sizes: [13, 18, 26, 36, 52], limit: underPower({}) },
      quads: { sizes: [13, 18, 26, 36, 52], limit: underPower({}) },
    },
    quickOrders: [5],
    highestQuickOrder: Infinity,
    schemes: ["teno"],
    stepping: { integrator: "rk4", cfl: 0.8 },
    floor: 1e-12,
    // The coarsest mesh is five cells across, so all of its fits are one-sided. Straight walls give 3.7 to 4.0.
    orderSlack: 1,
  },
};
