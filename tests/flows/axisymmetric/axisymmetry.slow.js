import { join } from "node:path";
import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { run } from "../../../src/index.ts";
import { radialSolution } from "../../support/radial.js";
import { contents, readCsv, scratch } from "../../support/runs.js";
import { largestDifference, prepare, START, solve } from "../../support/solver.js";
import { withRanks } from "../../unit/distributed/local-ranks.js";
import { expectSharingChangesNothing, roughFlow } from "../../unit/gpu/sharing.js";
import { blast, cone, expandingBall, jet, pipe, viscousSwell } from "./revolved-flows.js";

const CPU = { backend: "cpu" };
const GPU = { backend: "gpu" };
const newFolder = scratch();
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test.each(["triangles", "quads"])("an expanding ball on %s converges at fifth order", async (generate) => {
  const norms = [];
  for (const h of [1 / 12, 1 / 24]) {
    const prepared = await prepare(expandingBall(generate, h, 5), { set: ["scheme.type=linear"] });
    const { state, time } = await solve(prepared, CPU);
    norms.push(errorNorms(prepared, state, time).rho);
  }
  expect(Math.log2(norms[0].l1 / norms[1].l1)).toBeGreaterThan(4.5);
  expect(Math.log2(norms[0].l2 / norms[1].l2)).toBeGreaterThan(4.5);
});

test.each(["triangles", "quads"])(
  "on %s, noise beside the axis dies down at the largest step",
  async (generate) => {
    const noisy = pipe(generate, 1 / 10, { rho: 1, p: 1, v: "1e-6*sin(2345*x*y + 555*x + 1999*y)" });
    const set = ["scheme.type=linear", "time.integrator=ssprk104", "time.end=2"];
    const { fields } = await solve(await prepare(noisy, { set }), CPU);
    expect(Math.max(...fields.velocity.map(Math.abs))).toBeLessThan(1e-6);
  },
);

test("on the GPU, gas at rest beside the axis stays exactly at rest", async () => {
  const { fields } = await solve(await prepare(pipe("triangles", 1 / 16, { rho: 1.2, p: 101325 })), GPU, 10);
  expect(Math.max(...fields.velocity.map(Math.abs))).toBe(0);
});

test("a blast matches the spherical one, on the axis too", async () => {
  const prepared = await prepare(blast("triangles", 1 / 50));
  const { density } = (await solve(prepared, GPU)).fields;
  const initial = (r) => (r < 0.4 ? [1, 0, 1] : [0.125, 0, 0.1]);
  const exact = radialSolution({ initial, length: 1.5, end: 0.25, cells: 1500, dimension: 3 });
  const { cellCentroids } = prepared.problem.mesh;
  const errorsAlong = (axis) =>
    [...density].flatMap((value, cell) => {
      const centre = cellCentroids.subarray(2 * cell, 2 * cell + 2);
      return centre[1 - axis] < 0.02 ? [Math.abs(value - exact(Math.hypot(...centre))[0])] : [];
    });
  expect(mean(errorsAlong(1))).toBeLessThan(0.01);
  expect(mean(errorsAlong(0))).toBeLessThan(1.2 * mean(errorsAlong(1)));
});

test("a cone has the pressure and the drag of Taylor and Maccoll's solution", async () => {
  const out = newFolder();
  const { forces } = await run(cone(0.04), { out, ...GPU });
  const faces = readCsv(join(out, "surface_ymin.csv"));
  const slope = Math.tan(Math.PI / 9);
  expect(mean(faces.filter(({ x }) => x > 0.5).map(({ pressure }) => pressure)) / 2.309).toBeCloseTo(1, 2);
  expect(forces.ymin[0] / (2.309 * Math.PI * slope ** 2)).toBeCloseTo(1, 2);
  expect(faces.length * mean(faces.map(({ area }) => area))).toBeCloseTo(
    Math.PI * slope * Math.hypot(1, slope),
    6,
  );
});

test.each(["triangles", "quads"])(
  "on %s, a viscous flow that strains every way converges at fourth order",
  async (generate) => {
    const errors = [];
    for (const h of [1 / 5, 1 / 10]) {
      const prepared = await prepare(viscousSwell(generate, h, 5, 1e-7), { set: ["time.end=0.1"] });
      const { state } = await solve(prepared, CPU);
      errors.push(mean(state.map((value, i) => Math.abs(value - prepared.initialState[i]))));
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.8);
  },
);

test.each([3, 4, 7])("at order %i, the step heeds the stress round the axis", async (order) => {
  const noisy = pipe("triangles", 1 / 8, { rho: 1, p: 1, v: "1e-6*sin(2345*x*y + 555*x + 1999*y)" });
  const set = ["equations.type=navier-stokes", "equations.viscosity=10", "equations.prandtl=2"];
  const prepared = await prepare(noisy, {
    set: [...set, `scheme.order=${order}`, "time.integrator=ssprk43"],
  });
  expect(Math.max(...(await solve(prepared, CPU, 20)).fields.velocity.map(Math.abs))).toBeLessThan(1e-6);
});

test("a force drives Poiseuille's flow through a pipe, and the wall bears all of it", async () => {
  const [viscosity, force] = [0.05, 0.02];
  const u = `${force / (4 * viscosity)}*(0.25 - y^2)`;
  const input = {
    ...pipe("triangles", 1 / 8, { rho: 1, u, p: 1 }),
    equations: { type: "navier-stokes", viscosity, axisymmetric: true, gravity: [force, 0] },
    boundary: [{ type: "no-slip" }],
    output: { forces: ["ymax"] },
  };
  const { forces } = await run(input, { out: newFolder(), ...CPU });
  expect(forces.ymax[0] / ((force * Math.PI) / 4)).toBeCloseTo(1, 3);
  expect(forces.ymax[1]).toBe(0);
});

test("a viscous jet with dye is the same on both back ends, and its dye diffuses", async () => {
  // TENO's choices may flip on rounding, which would hide a small difference.
  const set = ["scheme.type=linear"];
  const prepared = await prepare(jet("triangles", 1 / 12), { set });
  const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, GPU)];
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(2e-5);
  expect(Math.min(...gpu.fields.dye)).toBeGreaterThan(-0.01);
  expect(Math.max(...gpu.fields.dye)).toBeLessThan(1.01);
  const { fields } = await solve(
    await prepare(jet("triangles", 1 / 12), { set: [...set, "equations.schmidt=0.2"] }),
    CPU,
  );
  const dyed = (dye) => dye.filter((value) => value > 0.02).length;
  expect(dyed(fields.dye)).toBeGreaterThan(1.2 * dyed(cpu.fields.dye));
});

test("cells share operators along the axis, and only so", async () => {
  const input = roughFlow(
    {
      generate: "quads",
      h: 1 / 16,
      box: [
        [0, 3],
        [0, 1],
      ],
    },
    { order: 3 },
  );
  await expectSharingChangesNothing(await prepare({ ...input, equations: { axisymmetric: true } }), 0.5);
});

test.each(["cpu", "gpu"])(
  "a dyed, heated jet under gravity has the same bits on three ranks, on the %s",
  async (backend) => {
    const prepared = await prepare(jet("triangles", 1 / 12));
    const shared = await withRanks(3, async (open) => {
      const solver = await open(prepared.problem, { backend });
      await solver.load(prepared.initialState, START);
      await solver.advance(3, prepared.problem.endTime);
      const state = await solver.read();
      await solver.dispose();
      return state;
    });
    expect(shared).toEqual((await solve(prepared, { backend }, 3)).state);
  },
);

test("that jet resumes to the same files, but not as a plane flow or under other gravity", async () => {
  const [whole, out] = [newFolder(), newFolder()];
  const input = { ...jet("triangles", 1 / 12), output: { history: 1 } };
  await run(input, { out: whole, ...GPU });
  await run(input, { out, steps: 2, ...GPU });
  const resume = (...set) => run(input, { out, resume: true, set, ...GPU });
  await expect(resume("equations.axisymmetric=false")).rejects.toThrow("with axisymmetric = true");
  await expect(resume("equations.gravity=")).rejects.toThrow("with another equations.gravity");
  await resume();
  expect(contents(out)["history.csv"]).toBe(contents(whole)["history.csv"]);
});
