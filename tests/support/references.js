// The true solutions of the shipped cases that have one, stated apart from their case files.
import { radialSolution } from "./radial.js";
import { riemannSolution } from "./riemann.js";

const SOD = { left: [1, 0, 1], right: [0.125, 0, 0.1] };

export const TUBES = {
  sod: { ...SOD, split: 0.5, end: 0.2 },
  lax: { left: [0.445, 0.698, 3.528], right: [0.5, 0, 0.571], split: 0.5, end: 0.14 },
  st03: { left: [1, 0, 1000], right: [1, 0, 0.01], split: 0.6, end: 0.012 },
};

export const jump =
  ({ left, right, split }) =>
  (x) =>
    x < split ? left : right;

export const PROFILES = {
  "shu-osher": {
    initial: (x) => (x < 1 ? [3.857, 2.629, 10.333] : [1 + 0.2 * Math.sin(5 * (x - 5)), 0, 1]),
    dimension: 1,
    length: 10,
    end: 1.8,
  },
  ep01: { initial: jump({ ...SOD, split: 0.5 }), dimension: 2, length: 1, end: 0.2 },
  ep02: {
    initial: jump({ left: [1, 0, 2], right: [1, 0, 1], split: 0.5 }),
    dimension: 2,
    length: 1,
    end: 0.2,
  },
  "explosion-3d": { initial: jump({ ...SOD, split: 0.5 }), dimension: 3, length: 1, end: 0.25 },
  sedov: {
    initial: (r) => [1, 0, 1e-5 + ((0.4 * 0.979264) / (Math.PI * 0.05 ** 2)) * Math.exp(-((r / 0.05) ** 2))],
    dimension: 2,
    length: 1.2,
    end: 1,
  },
};

export function tubeSolution({ left, right, split, end }) {
  const solution = riemannSolution(left, right);
  return (x) => solution((x - split) / end);
}

/** A case's [density, velocity, pressure] as a function of x or the radius. `changes` may set `end` and `cells`. */
export function referenceSolution(name, changes = {}) {
  if (name in TUBES) return tubeSolution({ ...TUBES[name], ...changes });
  return radialSolution({ ...PROFILES[name], cells: 1000, ...changes });
}
