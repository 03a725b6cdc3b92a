// Sound that returns for ever to walls with one-sided fits.
import { expect, test } from "vitest";
import { largestDifference, prepare, seededRandom, solve, unitBox } from "../../support/solver.js";

const NOISE = 1e-4;

/** The greatest noise after these steps of the linear scheme in gas at rest, over that at the start. */
async function gainOfNoise(mesh, scheme, steps) {
  const prepared = await prepare({
    mesh: { generate: "triangles", ...mesh },
    scheme: { type: "linear", ...scheme },
    // Long steps would damp what grows.
    time: { end: 1e6, cfl: 0.6, integrator: "rk4" },
    initial: { rho: 1.4, p: 1 },
    boundary: [{ type: "wall" }],
  });
  const random = seededRandom(1);
  const initialState = prepared.initialState.map((value) => value + NOISE * (2 * random() - 1));
  const { state } = await solve({ ...prepared, initialState }, { backend: "gpu" }, steps);
  return largestDifference(state, prepared.initialState) / NOISE;
}

test("by default such a box goes without low-mach, under which its noise would grow", async () => {
  const gain = (scheme) =>
    gainOfNoise({ box: unitBox(2), h: 1 / 9 }, { order: 6, "mirror-walls": false, ...scheme }, 2000);
  const usual = await gain({});
  expect(usual).toBeLessThan(3);
  expect(await gain({ "low-mach": true })).toBeGreaterThan(3 * usual);
});

// Eddies grow beside its wall.
test.fails("noise does not grow in a disc", async () => {
  expect(await gainOfNoise({ ball: { center: [0, 0], radius: 0.5 }, h: 0.1 }, {}, 1000)).toBeLessThan(3);
});
