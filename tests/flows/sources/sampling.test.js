// What a case gives in a small place or for a short time arrives in full.
import fc from "fast-check";
import { expect, test } from "vitest";
import { outcome, row } from "../../support/lines.js";
import { prepare, unitBox } from "../../support/solver.js";

const scheme = { order: 3 };
const boundary = [{ type: "wall" }];

test.each([
  ["triangles", 2],
  ["quads", 2],
  ["tets", 3],
  ["hexes", 3],
  ["prisms", 3],
])(
  "a charge half a cell across or more has its energy to one part in fifty, on %s",
  async (generate, dimension) => {
    const h = 1 / 5;
    const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);
    const centre = fc.array(between(0.35, 0.65), { minLength: dimension, maxLength: dimension });
    await fc.assert(
      fc.asyncProperty(
        centre,
        fc.constantFrom(0.25, 0.3, 0.5, 1, 1.5),
        fc.constantFrom(3, 5),
        async (point, cells, order) => {
          const radius = cells * h;
          const offsets = point.map((x, axis) => `${"xyz"[axis]} - ${x}`);
          const { problem, initialState } = await prepare({
            mesh: { generate, box: unitBox(dimension), h },
            scheme: { order },
            time: { end: 1, integrator: "ssprk3" },
            initial: { rho: 1, p: `hypot(${offsets}) < ${radius} ? 401 : 1` },
            boundary,
          });
          const { mesh, scales } = problem;
          const energy = mesh.cellVolumes.reduce(
            (sum, volume, cell) => sum + volume * initialState[(cell + 1) * (dimension + 2) - 1],
            0,
          );
          const size = (dimension === 2 ? 1 : (4 * radius) / 3) * Math.PI * radius ** 2;
          expect(
            Math.abs((energy * scales.density * scales.velocity ** 2 - 2.5) / (1000 * size) - 1),
          ).toBeLessThan(0.02);
        },
      ),
      { seed: 5, numRuns: dimension === 2 ? 40 : 6 },
    );
  },
);

test.each([
  ["a peak", "exp(-((t - 0.31)/2e-4)^2) / (2e-4*sqrt(pi))"],
  ["a switch", "t > 0.31 && t < 0.3102 ? 5000 : 0"],
])("a source that is %s far shorter than a step gives all its energy", async (_, energy) => {
  const input = {
    mesh: row(8),
    scheme,
    time: { end: 0.5 },
    initial: { rho: 1, p: 1 },
    source: { energy },
    boundary,
  };
  for (const backend of ["cpu", "gpu"]) {
    const { first, last } = await outcome(input, { backend });
    expect(8 * (last.energy - first.energy)).toBeCloseTo(1, 2);
  }
});

test("smooth inflow into uniform gas gets an integrator of fourth order", async () => {
  const inflow = { on: "xmin", type: "state", rho: "1 + 0.1*sin(9*t)", u: 3, p: 1 };
  const input = {
    mesh: row(8),
    time: { end: 1 },
    initial: { rho: 1, u: 3, p: 1 },
    boundary: [inflow, { type: "outflow" }],
  };
  expect((await prepare(input)).problem.integrator).toMatch(/^(rk4|ssprk104)$/);
});

test("on a coarse curved mesh, a linear density has its value at each cell's true centroid", async () => {
  const { problem, initialState } = await prepare({
    mesh: { generate: "triangles", ball: { center: [0, 0], radius: 1 }, h: 0.5 },
    time: { end: 1 },
    initial: { rho: "2 + x", p: 1 },
    boundary: [{ type: "wall" }],
  });
  const { centroids, cells } = problem.mesh.curves;
  for (const cell of cells.keys())
    expect(initialState[4 * cell] * problem.scales.density).toBeCloseTo(2 + centroids[2 * cell], 5);
});
