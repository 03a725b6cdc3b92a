import { join } from "node:path";
import { expect, test } from "vitest";
import { HARDWARE_TUNING } from "../../../src/gpu/tuning.ts";
import { scratch } from "../../support/runs.js";
import { largestDifference, NONE, prepare, solve, withBackend } from "../../support/solver.js";
import { expectSameOnRanks } from "../../unit/distributed/same-on-ranks.js";
import {
  duct,
  evaluationsToSteady,
  nozzle,
  SPHERE,
  settle,
  shockPosition,
  steepestRise,
} from "./steady-flows.js";

const newFolder = scratch();
const onGpu = (input, options) => settle(input, { out: newFolder(), backend: "gpu", ...options });

test("the shipped NACA 0012 has its lift within 500 evaluations, and finishes", async () => {
  const result = await onGpu("naca0012", { surface: "xmin" });
  const { status, cells, coefficients } = result.summary;
  expect([status, Math.round(cells / 1000)]).toEqual(["finished", 10]);
  expect(evaluationsToSteady(result, "cl_xmin", 1e-3)).toBeLessThan(500);
  // Fine meshes give about 0.35 and 0.022.
  expect(Math.abs(coefficients.xmin.cl / 0.35 - 1)).toBeLessThan(0.03);
  expect(Math.abs(coefficients.xmin.cd / 0.022 - 1)).toBeLessThan(0.05);
  const stagnation = ((1 + 0.2 * 0.8 ** 2) ** 3.5 - 1) / (0.7 * 0.8 ** 2);
  expect(Math.max(...result.faces.map(({ cp }) => cp)) / stagnation).toBeCloseTo(1, 1);
});

test("on Gmsh's NACA 0012, implicit and explicit steps find one lift", async () => {
  const input = join(import.meta.dirname, "../../../bench/cases/naca0012.toml");
  const set = [`mesh.file=${join(import.meta.dirname, "naca0012.msh")}`];
  const implicit = await onGpu(input, { set });
  const explicit = await onGpu(input, { set: [...set, "time.method=explicit"] });
  expect([implicit.summary.status, explicit.summary.status]).toEqual(["finished", "finished"]);
  expect(
    Math.abs(implicit.summary.coefficients.wall.cl / explicit.summary.coefficients.wall.cl - 1),
  ).toBeLessThan(1e-3);
  expect(implicit.summary.evaluations).toBeLessThan(explicit.summary.evaluations / 8);
});

test("a sphere at Mach 6 settles with Fay and Riddell's heat flux, which is greatest on the axis", async () => {
  const { summary, faces } = await onGpu(SPHERE, { surface: "ymin" });
  const fluxes = faces.map((face) => face.heat_flux);
  expect(summary.status).toBe("finished");
  expect(Math.abs(fluxes[0] / 488e3 - 1)).toBeLessThan(0.1);
  expect(fluxes).toEqual(fluxes.toSorted((a, b) => b - a));
});

test.each([2.5, 2.6, 2.8])(
  "a back pressure of %d drives a shock to where the area ratio puts it",
  async (p) => {
    const { summary, faces } = await onGpu(nozzle(p, 1 / 40), { surface: "ymin" });
    expect(summary.status).toBe("finished");
    expect(Math.abs(steepestRise(faces) - shockPosition(p))).toBeLessThan(1 / 40);
  },
);

// The shock stands in its place, but rocks from side to side within a cell.
test.fails("the shipped nozzle settles on triangles", async () => {
  const set = ["time={steady=true, steps=600}", "mesh.generate=triangles"];
  expect((await onGpu("nozzle", { set })).summary.status).toBe("finished");
});

test.each([
  ["mixed", {}],
  ["prisms", {}],
  ["hexes", { ...HARDWARE_TUNING, maxChunkBytes: 2 ** 16 }],
])("on %s the kernels settle on the state that f64 does", async (generate, tuning) => {
  const prepared = await prepare(duct(generate));
  const cpu = await solve(prepared, { backend: "cpu" }, 60);
  await withBackend(prepared, { backend: "gpu", ...tuning }, async (backend) => {
    await backend.advance(60, Infinity);
    expect(largestDifference(await backend.read(), cpu.state)).toBeLessThan(1e-4);
    expect(Math.max(...(await backend.residual()).map(Math.abs))).toBeLessThan(1e-3);
  });
});

test("the kernels' implicit steps have the same bits on two ranks", async () => {
  await expectSameOnRanks(duct("quads"), "gpu", 2);
});

test.each([
  ["triangles", "cpu", [], 1 / 10],
  ["tets", "gpu", [[0, 0.3]], 1 / 7],
])("an oblique shock on %s settles on the %s", async (generate, backend, depth, h) => {
  const prepared = await prepare({
    mesh: { generate, box: [[0, 1], [0, 1], ...depth], h },
    scheme: { order: 3 },
    time: { steady: true },
    initial: { rho: 1.4, u: "2*cos(pi/18)", v: "-2*sin(pi/18)", p: 1 },
    boundary: [{ on: ["xmin", "xmax", "ymax"], type: "farfield" }, { type: "wall" }],
  });
  const residualAfter = async (solver, steps) => {
    await solver.advance(steps, Infinity);
    return (await solver.measure(NONE, NONE)).residuals[0];
  };
  await withBackend(prepared, { backend }, async (solver) => {
    const first = await residualAfter(solver, 1);
    expect((await residualAfter(solver, 60)) / first).toBeLessThan(1e-4);
    // Behind the shock of a 10° wedge at Mach 2, the pressure is 1.7066.
    const wall = prepared.problem.patches.find(({ type }) => type === "wall").sides;
    const { sidePressures } = await solver.measure(NONE, wall);
    const { density, velocity } = prepared.problem.scales;
    expect(Math.max(...sidePressures) * density * velocity ** 2).toBeLessThan(1.08 * 1.7066);
  });
});
