import fc from "fast-check";
import { expect, test } from "vitest";
import { judge } from "../../../src/verify/judge.ts";
import { planStudies } from "../../../src/verify/run-studies.ts";
import { STUDIES } from "../../../src/verify/studies.ts";
import { teno } from "../../support/runs.js";

const verify = (line) => teno("verify", ...line.split(" ")).ended;

test("advection has its design order, half the paper's error, and TENO equal to linear", async () => {
  const { code, stdout } = await verify("advection --orders 4 --meshes 13,20 --json");
  const { passed, backend, rows } = JSON.parse(stdout);
  expect({ code, passed, backend }).toEqual({ code: 0, passed: true, backend: "cpu" });
  const [, linear, , fine] = rows;
  expect(fine).toMatchObject({ scheme: "teno", h: 1 / 20, paper: { cells: 918, l2: 8.29e-4 }, failures: [] });
  expect(fine.paper.l2Order).toBeCloseTo(3.22, 2);
  expect(fine.l2Order).toBeGreaterThan(3.8);
  expect(fine.fittedL2Order).toBeCloseTo(fine.l2Order, 9);
  expect(fine.l2).toBeLessThan(fine.paper.l2 / 2);
  expect(fine.l2 / linear.l2).toBeCloseTo(1, 9);
});

test.each([
  ["vortex --orders 4 --meshes 2", /TENO4 +1\/2 +904 /],
  ["advection-3d --orders 3 --shapes hexes", /on hexes.*TENO3 +1\/10.*TENO3 +fit +[23]\./s],
  ["advection-3d --orders 3 --shapes tets --meshes 5,7", /on tets.*TENO3 +1\/7/s],
])("teno verify %s passes", async (line, table) => {
  const { code, stdout } = await verify(line);
  expect(stdout).toMatch(table);
  expect(stdout).toMatch(/\nPassed\.\n$/);
  expect(code).toBe(0);
});

test("a scheme that clips smooth peaks fails on its error and its order", async () => {
  const { code, stdout, stderr } = await verify(
    "advection --orders 4 --schemes teno --meshes 13,16,20 --set scheme.limiter=extended-bounds",
  );
  expect(code).toBe(1);
  expect(stdout).toContain("FAILED");
  expect(stderr).toMatch(/TENO4 on triangles of h = 1\/20: the L2 error is .* at most/);
  expect(stderr).toMatch(/the L2 order is .* over 3 meshes, .* at least 3\.4/);
});

test("no noise grows on triangles where a pair of cells once fed it", async () => {
  const study = "stability --shapes triangles --orders 4 --meshes 8 --json";
  const { code, stdout } = await verify(study);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).stability.map(({ sides, growth }) => [sides, growth < 0])).toEqual([
    ["periodic", true],
    ["walls", true],
    ["open", true],
  ]);
});

test("noise grows at an inlet on squares without the taper, and the study says so", async () => {
  const study = "stability --shapes quads --orders 7 --json --set scheme.open-boundary-taper=";
  expect((await verify(`${study}true`)).code).toBe(0);
  const { code, stdout } = await verify(`${study}false`);
  expect(code).toBe(1);
  expect(
    JSON.parse(stdout).stability.flatMap(({ sides, failures }) => (failures.length > 0 ? [sides] : [])),
  ).toEqual(["open"]);
});

test("a CFL number given with --set replaces the study's own", async () => {
  const steps = async (options) => {
    const { stdout } = await verify(`advection --orders 3 --schemes teno --meshes 13 --json${options}`);
    return JSON.parse(stdout).rows[0].steps;
  };
  expect((await steps(" --set time.cfl=0.3")) / (await steps(""))).toBeCloseTo(1.2 / 0.3, 0);
});

test.each([
  ["vortx", /Choose from advection, vortex, advection-3d/],
  ["vortex --shapes tets", /Choose from triangles/],
])("teno verify %s is bad input", async (line, message) => {
  expect(await verify(line)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

const SERIES = { study: "advection", shape: "triangles", order: 6, scheme: "teno" };
const measured = (cells, l2) => ({ h: Math.sqrt(2.3 / cells), cells, l1: l2, l2, linf: l2 });
const failures = (l2, context) =>
  judge(SERIES, measured(14_860, l2), { backend: "cpu", coarser: [], isFinest: true, ...context }).failures;

test("an error is held to the paper's, except under the GPU's rounding", () => {
  expect(failures(5.4e-9)).toEqual([]);
  for (const l2 of [5.6e-9, Number.NaN]) expect(failures(l2)).toHaveLength(1);
  expect(failures(5e-7, { backend: "gpu", coarser: [measured(3674, 5e-7)] })).toEqual([]);
  expect(failures(5e-6, { backend: "gpu" })).toHaveLength(1);
});

test("TENO must match the linear scheme", () => {
  expect(failures(2e-9, { linear: { l2: 2e-9 } })).toEqual([]);
  expect(failures(2e-9, { linear: { l2: 1.99e-9 } })).toEqual([expect.stringContaining("linear")]);
});

test("the design order passes and the next lower one fails, whatever the coarser meshes", () => {
  const counts = fc.array(fc.integer({ min: 100, max: 10_000 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(counts, (list) => {
    const atOrder = (order) =>
      failures(1e-9, {
        coarser: list.map((cells) => measured(cells, 1e-9 * (14_860 / cells) ** (order / 2))),
      });
    return atOrder(6).length === 0 && atOrder(5).length === 1;
  });
  fc.assert(property, { seed: 1 });
});

test("the order is the least-squares slope over all meshes, and no pair decides", () => {
  // Each mesh halves the spacing. The line through four points weighs their three slopes 3 : 4 : 3.
  const withSlopes = (a, b, c) => {
    const coarser = [a + b + c, b + c, c].map((bits, i) => measured(14_860 / 4 ** (3 - i), 1e-9 * 2 ** bits));
    return judge(SERIES, measured(14_860, 1e-9), { backend: "cpu", coarser, isFinest: true });
  };
  const near = (value) => expect.closeTo(value, 9);
  expect(withSlopes(6, 7, 5)).toMatchObject({ l2Order: near(5), fittedL2Order: near(6.1), failures: [] });
  expect(withSlopes(5, 4, 6)).toMatchObject({
    l2Order: near(6),
    fittedL2Order: near(4.9),
    failures: [expect.stringContaining("4.90 over 4 meshes")],
  });
});

test("a quick study leaves out only the finest meshes, and keeps three at least", () => {
  const plan = (full) => planStudies(Object.keys(STUDIES), { full, orders: [3, 4, 5, 6] });
  const whole = plan(true);
  plan(false).forEach(({ meshes }, i) => {
    expect(meshes).toEqual(whole[i].meshes.slice(0, Math.max(3, meshes.length)));
  });
});

test("--full plans the paper's four tables, and lists are put in order", () => {
  const full = planStudies(["advection"], { full: true });
  expect(full.map(({ meshes }) => meshes)).toEqual(Array(8).fill([13, 20, 40, 80, 160]));
  const chosen = planStudies(["vortex"], { orders: [5], meshes: [4, 2, 4], schemes: ["teno", "linear"] });
  expect(chosen.map(({ scheme, meshes }) => [scheme, ...meshes])).toEqual([
    ["linear", 2, 4],
    ["teno", 2, 4],
  ]);
});
