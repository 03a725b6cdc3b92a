import { join } from "node:path";
import { run } from "../../../src/index.ts";
import { readCsv } from "../../support/runs.js";

/** Runs a case, and reads back what it wrote of the boundary `surface`, by rising x. */
export async function settle(input, { out, surface, ...options }) {
  const summary = await run(input, { out, ...options });
  return {
    summary,
    history: readCsv(join(out, "history.csv")),
    faces: surface && readCsv(join(out, `surface_${surface}.csv`)).sort((a, b) => a.x - b.x),
  };
}

/** The evaluations after which a column stays within this fraction of its last value. */
export function evaluationsToSteady({ summary, history }, column, fraction) {
  const last = history.at(-1)[column];
  const moving = history.findLastIndex((row) => Math.abs(row[column] / last - 1) > fraction);
  return (history[moving + 1].step * summary.evaluations) / summary.steps;
}

const box = (...lengths) => lengths.map((length) => [0, length]);

/** A cold sphere of radius 10 mm in air at Mach 6. By Fay and Riddell's formula, 488 kW/m² enter its nose. */
export const SPHERE = {
  mesh: { generate: "quads", box: box(1, 1.5), h: 0.05, map: ["-r*cos(a)", "r*sin(a)"] },
  define: { a: "1.2*x", r: "0.01*(1 + (0.25 + 0.22*a^2)*(exp(2*y) - 1)/(exp(3) - 1))" },
  equations: {
    type: "navier-stokes",
    axisymmetric: true,
    viscosity: "1.458e-6*T^1.5/(T + 110.4)",
    "gas-constant": 287,
  },
  time: { steady: true, steps: 1000 },
  initial: { rho: "200/(287*220)", u: "6*sqrt(1.4*287*220)", p: 200 },
  boundary: [
    { on: "ymin", type: "no-slip", T: 300 },
    { on: "ymax", type: "state" },
    { on: "xmax", type: "outflow" },
  ],
  output: { surface: "ymin" },
};

/** Gas enters at Mach 1.5 and fills a nozzle whose area is 1 + x/2, against a back pressure of `p`. */
export const nozzle = (p, h) => ({
  mesh: { generate: "quads", box: box(2, 0.1), h, map: ["x", "y*(1 + x/2)"] },
  time: { steady: true, steps: 1500 },
  initial: { rho: 1.4, u: 1.5, p: 1 },
  boundary: [{ on: "xmin", type: "state" }, { on: "xmax", type: "pressure-outlet", p }, { type: "wall" }],
  output: { surface: "ymin" },
});

/** The root of a function that changes sign between these. */
function root(of, low, high) {
  const middle = (low + high) / 2;
  if (high - low < 1e-12) return middle;
  return of(middle) * of(low) > 0 ? root(of, middle, high) : root(of, low, middle);
}

/** Where the theory of one dimension puts that nozzle's shock. */
export function shockPosition(backPressure) {
  const heating = (mach) => 1 + 0.2 * mach ** 2;
  const areaRatio = (mach) => (heating(mach) / 1.2) ** 3 / mach;
  const exitPressure = (x) => {
    const ahead = root((mach) => areaRatio(mach) - areaRatio(1.5) * (1 + x / 2), 1, 5) ** 2;
    const loss = ((6 * ahead) / (ahead + 5)) ** 3.5 * (6 / (7 * ahead - 1)) ** 2.5;
    const exit = root((mach) => areaRatio(mach) - 2 * areaRatio(1.5) * loss, 1e-3, 1);
    return loss * (heating(1.5) / heating(exit)) ** 3.5;
  };
  return root((x) => exitPressure(x) - backPressure, 0, 2);
}

/** Midway between the two faces whose pressures differ most. */
export function steepestRise(faces) {
  const rises = faces.slice(1).map(({ pressure }, i) => pressure - faces[i].pressure);
  const at = rises.indexOf(Math.max(...rises));
  return (faces[at].x + faces[at + 1].x) / 2;
}

/** Warm, dyed gas enters a cooled duct, whose cells thin out toward its wall. In 2D it may be a pipe. */
export const duct = (generate, { axisymmetric = false, h = 1 / 6 } = {}) => {
  const isSolid = ["hexes", "prisms", "tets"].includes(generate);
  return {
    mesh: {
      generate,
      box: box(1, 1, ...(isSolid ? [0.5] : [])),
      h,
      map: ["x", "0.3*tanh(1.5*y)", ...(isSolid ? ["z"] : [])],
    },
    equations: { type: "navier-stokes", viscosity: 2e-3, "gas-constant": 1, scalars: ["dye"], axisymmetric },
    scheme: { order: 3 },
    time: { steady: true },
    initial: { rho: 1, u: 0.4, p: 1 },
    boundary: [
      { on: "xmin", type: "reservoir", rho: 1.1, p: 1.2, dye: "y" },
      { on: "xmax", type: "pressure-outlet", p: 1 },
      { on: "ymax", type: "no-slip", T: 0.9 },
      { type: "wall" },
    ],
  };
};
