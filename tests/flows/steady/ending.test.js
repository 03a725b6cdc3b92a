import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { readCsv, scratch } from "../../support/runs.js";

const newFolder = scratch();
const TUBE = {
  generate: "quads",
  box: [
    [0, 1],
    [0, 0.1],
  ],
  h: 0.1,
  periodic: ["y"],
};

async function settle(input, { out = newFolder(), ...options } = {}) {
  const summary = await run(
    { mesh: TUBE, scheme: { order: 3 }, time: { steady: true }, ...input },
    { out, backend: "cpu", ...options },
  );
  return { out, summary, last: readCsv(join(out, "history.csv")).at(-1) };
}

const DYE = {
  equations: { scalars: ["dye"] },
  initial: { rho: 1.4, u: 0.5, p: 1 },
  boundary: [{ on: "xmin", type: "state", rho: 1.4, u: 0.5, p: 1, dye: 1 }, { type: "farfield" }],
};

test("a dye fills the duct, though the gas is steady from the start", async () => {
  const { summary, last } = await settle(DYE);
  expect(summary.status).toBe("finished");
  expect(last.total_dye).toBeCloseTo(0.14, 4);
});

test("a run that is out of steps names what has not settled", async () => {
  const { summary } = await settle({ ...DYE, time: { steady: true, steps: 20 } });
  expect(summary.unsettled).toMatch(/after 20 steps: the scalar dye had not settled/);
});

/** Air between plates 10 µm apart. In f32 its density never changes, and at 1 cm/s no step changes more than rounding does. */
const couette = (u) => ({
  mesh: {
    generate: "quads",
    box: [
      [0, 2e-6],
      [0, 1e-5],
    ],
    h: 2e-6,
    periodic: ["x"],
  },
  equations: { type: "navier-stokes", viscosity: 1.8e-5, "gas-constant": 287 },
  initial: { rho: "101325/(287*300)", p: 101325 },
  boundary: [
    { on: "ymax", type: "no-slip", u, T: 300 },
    { type: "no-slip", T: 300 },
  ],
  output: { forces: ["ymin"] },
});

test.each([1, 0.01])("on the GPU, Couette flow at %d m/s ends with its exact shear", async (u) => {
  const { summary } = await settle(couette(u), { backend: "gpu" });
  expect(summary.status).toBe("finished");
  expect(summary.forces.ymin[0] / (1.8 * u * 2e-6)).toBeCloseTo(1, 2);
});

test("after a violent start, a force goes on settling once the residual has met the tolerance", async () => {
  const set = ["initial.p=101325*(1 + 1e3*(y - 5e-6))", "time.tolerance=1e-4"];
  const { summary } = await settle(couette(0.1), { set });
  const unwatched = await settle({ ...couette(0.1), output: {} }, { set });
  expect(summary.steps).toBeGreaterThan(1.2 * unwatched.summary.steps);
  expect(summary.forces.ymin[0] / (0.18 * 2e-6)).toBeCloseTo(1, 1);
});

test("a sealed box keeps its mass, which fixes its pressure", async () => {
  const { last } = await settle({
    equations: { type: "navier-stokes", viscosity: 0.05, "gas-constant": 1 },
    initial: { rho: 1, p: 1 },
    boundary: [
      { on: "xmin", type: "no-slip", T: 3 },
      { type: "no-slip", T: 1 },
    ],
    output: { probes: [[0.5, 0.05]] },
  });
  expect(last.mass).toBeCloseTo(0.1, 12);
  expect(last.probe1_pressure / (2 / Math.log(3))).toBeCloseTo(1, 2);
});

const DUCT = {
  initial: { rho: 1, u: 0.3, p: 0.9 },
  boundary: [
    { on: "xmin", type: "reservoir", rho: 1, p: 1 },
    { type: "pressure-outlet", p: 0.9 },
  ],
  output: { probes: [[0.5, 0.05]] },
};
/** From the reservoir's isentrope, at a pressure of 0.7. */
const SPEED = Math.sqrt(7 * (1 - 0.7 ** (2 / 7)));

test.each([
  ["a settled run", {}, {}],
  ["an unsteady run", { time: { end: 5 } }, { steps: 20 }],
])("%s that is resumed as steady with another outlet settles anew", async (_, before, options) => {
  const { out } = await settle({ ...DUCT, ...before }, options);
  const { summary, last } = await settle(DUCT, { out, resume: true, set: ["boundary.1.p=0.7"] });
  expect(summary.status).toBe("finished");
  expect(last.probe1_u).toBeCloseTo(SPEED, 3);
});
