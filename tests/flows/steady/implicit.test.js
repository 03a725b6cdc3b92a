import { expect, test } from "vitest";
import { scratch } from "../../support/runs.js";
import { largestDifference, prepare, solve, withBackend } from "../../support/solver.js";
import { duct, evaluationsToSteady, nozzle, settle, shockPosition, steepestRise } from "./steady-flows.js";

const newFolder = scratch();
const CPU = { backend: "cpu" };

/** The greatest rate after some steps. It comes from the spatial scheme alone, so explicit steps leave such a state as it is. */
const rateAfter = (prepared, steps) =>
  withBackend(prepared, CPU, async (backend) => {
    await backend.advance(steps, Infinity);
    return Math.max(...(await backend.residual()).map(Math.abs));
  });

test("implicit and explicit steps reach one state, in a pipe with viscosity and a dye", async () => {
  const input = duct("quads", { axisymmetric: true, h: 1 / 4 });
  const implicit = await solve(await prepare(input), CPU, 50);
  const explicit = await prepare(input, { set: ["time.method=explicit"] });
  const gapAfter = (steps) =>
    withBackend(explicit, CPU, async (backend) => {
      await backend.advance(steps, Infinity);
      return largestDifference(await backend.read(), implicit.state);
    });
  expect(await gapAfter(50)).toBeGreaterThan(1e-2);
  expect(await gapAfter(1200)).toBeLessThan(1e-5);
});

test("the kernels take the steps that f64 does", async () => {
  const prepared = await prepare(duct("quads", { axisymmetric: true }));
  const [cpu, gpu] = [await solve(prepared, CPU, 3), await solve(prepared, { backend: "gpu" }, 3)];
  expect(largestDifference(cpu.state, prepared.initialState)).toBeGreaterThan(0.1);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(1e-4);
});

test("lines let very thin layers settle", async () => {
  const prepared = await prepare(duct("quads", { h: 1 / 12 }), {
    set: ["mesh.map.1=0.01*y", "mesh.map.0=3*x", "equations.viscosity=2e-5"],
  });
  expect(prepared.problem.lines.heads.map(({ length }) => length)).toEqual([6, 6]);
  expect(await rateAfter(prepared, 60)).toBeLessThan(1e-3);
});

test("an advected profile settles on its exact solution", async () => {
  const { summary } = await settle(
    {
      mesh: {
        generate: "triangles",
        box: [
          [0, 1],
          [0, 1],
        ],
        h: 1 / 16,
      },
      equations: { type: "advection", velocity: [1, 0.5] },
      time: { steady: true },
      initial: { q: 0 },
      boundary: [{ type: "state", q: "sin(x - 2*y)" }],
      exact: { q: "sin(x - 2*y)" },
    },
    { out: newFolder(), ...CPU },
  );
  expect(summary).toMatchObject({ status: "finished", method: "implicit" });
  expect(summary.steps).toBeLessThan(60);
  expect(summary.errors.q.l1).toBeLessThan(1e-5);
});

test("a nozzle that starts supersonic gets its shock where the area ratio puts it", async () => {
  const { summary, faces } = await settle(nozzle(2.6, 1 / 20), { out: newFolder(), surface: "ymin", ...CPU });
  expect(summary.status).toBe("finished");
  expect(Math.abs(steepestRise(faces) - shockPosition(2.6))).toBeLessThan(1 / 20);
});

test("the lift of a coarse NACA 0012 is steady within 500 evaluations", async () => {
  const set = ["mesh.h=2*pi/36", "scheme.order=3", "time.steps=150"];
  const result = await settle("naca0012", { out: newFolder(), backend: "gpu", set });
  expect(evaluationsToSteady(result, "cl_xmin", 1e-3)).toBeLessThan(500);
  expect(result.summary.coefficients.xmin.cl).toBeCloseTo(0.33, 1);
});

test("a resumed run has the same bits, and counts each method's evaluations", async () => {
  const [whole, broken] = [newFolder(), newFolder()];
  const go = (out, options) => settle(duct("quads"), { out, ...CPU, ...options });
  const { history } = await go(whole, { steps: 10 });
  await go(broken, { steps: 3 });
  const resumed = await go(broken, { steps: 7, resume: true });
  expect(resumed.history).toEqual(history);
  expect(resumed.summary).toMatchObject({ method: "implicit", evaluations: 30 });
  const { summary } = await go(broken, { steps: 5, resume: true, set: ["time.method=explicit"] });
  expect(summary).toMatchObject({ method: "explicit", integrator: "ssprk43", evaluations: 50 });
});

test.each([
  [[], "implicit"],
  [["time.integrator=implicit"], "implicit"],
  [["time.method=explicit"], "ssprk43"],
  [["time.cfl=0.5"], "ssprk43"],
  [["time.integrator=rk4"], "rk4"],
  [["scheme.preset=paper"], "ssprk3"],
  [["scheme.preset=paper", "time.method=implicit"], "implicit"],
  [["boundary=[{type='wall'}]"], "ssprk43"],
  [["time.method=implicit", "time.end=1"], "ssprk43"],
])("with %j the integrator is %s", async (set, integrator) => {
  expect((await prepare(nozzle(2.6, 0.1), { set })).problem.integrator).toBe(integrator);
});

test.each([
  [["time.end=1", "time.method=implicit"], /time.method: "implicit" is for a run with steady = true/],
  [["time.method=implicit", "time.cfl=5"], /time.cfl: an implicit run sizes its own steps/],
  [["time.method=implicit", "time.integrator=rk4"], /time.integrator: is explicit, but/],
  [["time.method=implicit", "boundary=[{type='wall'}]"], /time.method: implicit steps do not keep the mass/],
])("%j is refused", async (set, message) => {
  await expect(prepare(nozzle(2.6, 0.1), { set })).rejects.toThrow(message);
});
