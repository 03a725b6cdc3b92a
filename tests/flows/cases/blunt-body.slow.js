// A bow shock that lies along the faces of quadrilaterals is where the carbuncle grows.
import { expect, test } from "vitest";
import { prepare, solve } from "../../support/solver.js";

/** Rayleigh's pitot pressure at Mach 8, over the free stream's. */
const PITOT = 82.87;

async function greatestPressure(generate, h) {
  const radius = "(1 + x*(1.5 + 2.2*y^2))";
  const prepared = await prepare({
    mesh: {
      generate,
      box: [
        [0, 0.5],
        [-1, 1],
      ],
      h,
      map: [`-${radius}*cos(1.4*y)`, `${radius}*sin(1.4*y)`],
    },

    time: { end: 2.5 },
    initial: { rho: 1.4, u: 8, p: 1 },
    boundary: [{ on: "xmin", type: "wall" }, { on: "xmax", type: "state" }, { type: "zero-gradient" }],
  });
  return Math.max(...(await solve(prepared, { backend: "gpu" })).fields.pressure);
}

test.each([
  ["quads", 1 / 50],
  ["triangles", 1 / 34],
])("a cylinder at Mach 8 on %s has the pitot pressure", async (generate, h) => {
  expect(Math.abs((await greatestPressure(generate, h)) / PITOT - 1)).toBeLessThan(0.03);
});
