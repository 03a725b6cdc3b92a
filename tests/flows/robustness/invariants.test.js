import { describe, expect, test } from "vitest";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { tube } from "../../support/flows.js";
import {
  largestDifference,
  NONE,
  prepare,
  START,
  shaken,
  solve,
  unitBox,
  withBackend,
} from "../../support/solver.js";

describe.each(["cpu", "gpu"])("on the %s back end", (backend) => {
  const tolerance = backend === "cpu" ? 1e-13 : 2e-6;

  test.each([
    ["triangles", 2, 1 / 8],
    ["tets", 3, 1 / 4],
    ["hexes", 3, 1 / 4],
  ])("uniform flow stays uniform on distorted %s", async (generate, dimension, h) => {
    const mesh = shaken(generateMesh({ generate, box: unitBox(dimension), h }), 0.1 * h);
    const initial = { rho: 1.3, u: 0.7, v: -0.4, ...(dimension === 3 && { w: 0.2 }), p: 0.9 };
    const input = {
      scheme: { order: 3 },
      time: { end: 9, cfl: 0.4 },
      initial,
      boundary: [{ type: "state" }],
    };
    const prepared = await prepare(input, { mesh });
    const { state, step } = await solve(prepared, { backend }, 10);
    expect(step).toBe(10);
    expect(largestDifference(state, prepared.initialState)).toBeLessThan(tolerance);
  });

  test("the result does not depend on how steps are split, on reads, or on a reload", async () => {
    const prepared = await prepare("dmr", { set: ["mesh.h=1/8", "scheme.order=3"] });
    const whole = await solve(prepared, { backend }, 12);
    const pieces = await withBackend(prepared, { backend }, async (solver) => {
      await solver.advance(1, 0.2);
      await solver.troubled();
      await solver.measure(NONE, prepared.problem.patches[0].sides);
      const clock = await solver.advance(4, 0.2);
      const saved = await solver.read();
      await solver.load(prepared.initialState, START);
      await solver.advance(2, 0.1);
      await solver.load(saved, clock);
      return { time: (await solver.advance(7, 0.2)).time, state: await solver.read() };
    });
    expect(pieces).toEqual({ time: whole.time, state: whole.state });
  });

  test("millimetres, thin gas and a far origin give the same flow", async () => {
    const plain = tube([1, 0, 1], [0.125, 0, 0.1], { h: 1 / 20, end: 0.05, scheme: { order: 3 } });
    const mesh = generateMesh(plain.mesh);
    const [length, density, speed, origin] = [1000, 1e-15, 3e5, 1e7];
    const scaled = {
      ...plain,
      time: { end: (0.05 * length) / speed },
      initial: {
        rho: `${density} * (x < ${origin + 0.5 * length} ? 1 : 0.125)`,
        p: `${density * speed ** 2} * (x < ${origin + 0.5 * length} ? 1 : 0.1)`,
      },
    };
    const moved = { ...mesh, nodes: mesh.nodes.map((x) => origin + length * x) };
    const first = await solve(await prepare(plain, { mesh }), { backend });
    const second = await solve(await prepare(scaled, { mesh: moved }), { backend });
    const restored = second.fields.density.map((rho) => rho / density);
    expect(largestDifference(first.fields.density, restored)).toBeLessThan(backend === "cpu" ? 1e-8 : 1e-4);
  });
});

test("KHI keeps its mass within 1e-6 over 1,000 steps in f32", async () => {
  const prepared = await prepare("khi", { set: ["mesh.h=1/16", "time.integrator=ssprk43"] });
  await withBackend(prepared, { backend: "gpu" }, async (solver) => {
    const before = await solver.measure(NONE, NONE);
    expect((await solver.advance(1000, 100)).step).toBe(1000);
    const after = await solver.measure(NONE, NONE);
    expect(after.totals.kinetic_energy).toBeLessThan(0.95 * before.totals.kinetic_energy);
    expect(Math.abs(after.totals.mass / before.totals.mass - 1)).toBeLessThan(1e-6);
    expect(Math.abs(after.totals.energy / before.totals.energy - 1)).toBeLessThan(1e-6);
  });
});

test.each([
  ["cpu", 1e-9],
  ["gpu", 2e-4],
])(
  "Sod's tube along each axis of a hexahedral box gives one profile on the %s",
  async (backend, tolerance) => {
    const profiles = [];
    for (const [index, axis] of ["x", "y", "z"].entries()) {
      const prepared = await prepare({
        mesh: {
          generate: "hexes",
          box: [
            [0, 1 / 12],
            [0, 1 / 12],
            [0, 1 / 12],
          ].with(index, [0, 1]),
          h: 1 / 24,
          periodic: ["x", "y", "z"].toSpliced(index, 1),
        },
        scheme: { order: 3 },
        time: { end: 0.1 },
        initial: { rho: `${axis} < 0.5 ? 1 : 0.125`, p: `${axis} < 0.5 ? 1 : 0.1` },
        boundary: [{ type: "wall" }],
      });
      const { density } = (await solve(prepared, { backend })).fields;
      const along = (cell) => prepared.problem.mesh.cellCentroids[3 * cell + index];
      profiles.push([...density.keys()].sort((a, b) => along(a) - along(b)).map((cell) => density[cell]));
    }
    expect(profiles[0].filter((rho) => rho > 0.2 && rho < 0.9).length).toBeGreaterThan(16);
    expect(largestDifference(profiles[0], profiles[1])).toBeLessThan(tolerance);
    expect(largestDifference(profiles[0], profiles[2])).toBeLessThan(tolerance);
  },
);
