import { expect } from "vitest";
import { largestDifference, prepare, solve } from "../../support/solver.js";

export const ball = (generate, h) => ({
  generate,
  ball: { center: generate === "tets" ? [0.5, 0.5, 0.5] : [0.5, 0.5], radius: 0.5 },
  h,
});

/** Every side is curved, and in 3D in both its directions. */
export const bentBox = (generate, h, dimension) => ({
  generate,
  box: Array.from({ length: dimension }, () => [0, 1]),
  h,
  map: ["x + 0.1*sin(3*y + 2*z)", "y + 0.1*cos(3*x - z)", "z + 0.1*sin(2*x + 3*y)"].slice(0, dimension),
});

const STEPS = { end: 1, integrator: "ssprk3", cfl: 0.3 };

export async function expectUniformFlowStays(mesh, order, backend, tolerance) {
  const initial = { rho: 1.3, u: 0.5, v: -0.2, p: 0.9 };
  const prepared = await prepare({
    mesh,
    scheme: { order },
    time: STEPS,
    initial,
    boundary: [{ type: "state" }],
  });
  const { state } = await solve(prepared, { backend }, 2);
  expect(largestDifference(state, prepared.initialState)).toBeLessThan(tolerance);
}

export const closedFlow = (mesh, order) => ({
  mesh,
  scheme: { order },
  time: STEPS,
  initial: { rho: "1 + 0.2*sin(9*x + 5*y + 7*z)", u: "0.3*cos(7*y)", v: 0.2, p: "1 + 0.5*x*y" },
  boundary: [{ type: "wall" }],
});

/**
 * Mach 0.38 past a cylinder of unit diameter, on an O-grid of near squares that reaches 20 diameters. Its cut is a
 * seam, which is joined. The dynamic pressure is one.
 */
export const cylinder = (generate, around, order) => ({
  mesh: {
    generate,
    box: [
      [0, "log(40)"],
      [0, "2*pi"],
    ],
    h: `2*pi/${around}`,
    map: ["exp(x)*cos(y)/2", "exp(x)*sin(y)/2"],
  },
  scheme: { order },
  time: { steady: true, tolerance: 1e-4, steps: 2000 },
  initial: { rho: 2, u: 1, p: "2/(1.4*0.38^2)" },
  boundary: [
    { on: "xmin", type: "wall" },
    { on: "xmax", type: "farfield" },
  ],
  output: { forces: ["xmin"] },
});
