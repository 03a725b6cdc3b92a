import { join } from "node:path";
import { expect, test } from "vitest";
import { run, Simulation } from "../../../src/index.ts";
import { readCsv, scratch } from "../../support/runs.js";
import { prepare, unitBox } from "../../support/solver.js";

const newFolder = scratch();

/** Uniform gas with a pressure of 3 on the floor of a unit box. Less the free stream's 1, that is a load of 2 along −y. */
const onFloor = (reference, dimension = 2) => ({
  mesh: { generate: dimension === 2 ? "quads" : "hexes", box: unitBox(dimension), h: 1 / 3 },
  scheme: { order: 3 },
  time: { steady: true },
  initial: { rho: 1, p: 3 },
  boundary: [
    { on: "ymin", type: "wall" },
    { type: "farfield", rho: 2, u: 3, v: 4, p: 1 },
  ],
  output: { forces: "ymin" },
  reference,
});

async function coefficients(input, name = "ymin") {
  const simulation = await Simulation.create(input, { backend: "cpu" });
  const columns = await simulation.measure();
  await simulation.dispose();
  return ["cl", "cd", "cm"].map((key) => columns[`${key}_${name}`]);
}

const near = (values) => values.map((value) => expect.closeTo(value, 10));

// The far field has q = 25. The load acts at x = 1/2, so about the origin it pushes the tail down and the nose up.
test.each([
  [{}, 2, [-1.2 / 25, -1.6 / 25, 1 / 25]],
  [{ length: 2, point: [1, 7] }, 2, [-1.2 / 50, -1.6 / 50, -1 / 100]],
  [{ area: 4, rho: 1, p: 2, velocity: [2, 0] }, 2, [-1 / 8, 0, 1 / 16]],
  [{ length: 2 }, 3, [-1.2 / 100, -1.6 / 100, 1 / 200]],
  [{ velocity: [3, 0, 4] }, 3, [0, 0, 0]],
  [{ velocity: [0, 0, 5], up: [0, -1, 0] }, 3, [2 / 25, 0, -1 / 25]],
])("a known load has its coefficients with %j in %iD", async (reference, dimension, expected) => {
  expect(await coefficients(onFloor(reference, dimension))).toEqual(near(expected));
});

test("a disc's drag is its excess pressure times its area", async () => {
  const input = {
    ...onFloor({ area: "pi" }),
    equations: { axisymmetric: true },
    boundary: [
      { on: "xmax", type: "wall" },
      { type: "farfield", rho: 2, u: 5, p: 1 },
    ],
    output: { forces: "xmax" },
  };
  expect(await coefficients(input, "xmax")).toEqual(near([0, 2 / 25, 0]));
});

test.each([1, -1])(
  "a shear of %i gives cf its sign, and reaches the summary and the history",
  async (sign) => {
    const out = newFolder();
    const input = {
      ...onFloor({ velocity: [5, 0] }),
      equations: { type: "navier-stokes", viscosity: 0.5 },
      initial: { rho: 1, u: `${sign}e-3*y`, p: 3 },
      boundary: [
        { on: "ymin", type: "no-slip" },
        { type: "farfield", rho: 2, p: 1 },
      ],
    };
    const summary = await run(input, { out, backend: "cpu", steps: 0 });
    const friction = (sign * 0.5e-3) / 25;
    for (const { cp, cf } of readCsv(join(out, "surface_ymin.csv"))) {
      expect(cp).toBeCloseTo(2 / 25, 6);
      expect(cf / friction).toBeCloseTo(1, 4);
    }
    expect(summary.coefficients.ymin.cd / friction).toBeCloseTo(1, 4);
    expect(readCsv(join(out, "history.csv"))[0].cd_ymin / friction).toBeCloseTo(1, 4);
  },
);

test.each([
  [["boundary.1.u=3 + y"], /reference.velocity: is missing, and no far field/],
  [["boundary.1={type='wall'}"], /reference.rho: is missing/],
  [["reference.velocity=[0, 0]"], /reference.velocity: is zero/],
  [["reference.point=[0, 0, 1]"], /reference.point: the mesh is 2D/],
  [["reference.up=[3, 4]"], /reference.up: must point across/],
  [["reference.length=0"], /reference.length: must be greater than 0/],
])("%j is refused", async (set, message) => {
  await expect(prepare(onFloor({}), { set })).rejects.toThrow(message);
});
