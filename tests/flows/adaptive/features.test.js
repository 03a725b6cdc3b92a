import { expect, test } from "vitest";
import { tube } from "../../support/flows.js";
import { prepare, withBackend } from "../../support/solver.js";
import { blast, outcome } from "./cases.js";
import { expectConserved, expectLikeOracle } from "./features.js";

test.each(["a curved disc", "a strip one cell wide"])("regrids conserve in f64 with %s", (name) =>
  expectConserved(name, "cpu"),
);

test("regrids conserve on the device", () => expectConserved("triangles between mirrors", "gpu"));

test("the device follows f64", () => expectLikeOracle("triangles between mirrors"));

test.each(["gpu", "cpu"])(
  "uniform flow keeps its bits through a moving fine region on the %s",
  async (backend) => {
    const input = blast(
      { periodic: ["x", "y"] },
      {
        adapt: { levels: 2, threshold: 0, where: "hypot(x - 0.2 - 8*t, y - 0.5) < 0.1" },
        time: { end: 0.08 },
        initial: { rho: 1.1, u: 0.7, v: -0.3, p: 0.9 },
        boundary: [],
      },
    );
    const { cells, fields } = await outcome(input, { backend });
    expect(Math.min(...cells.filter(({ level }) => level === 2).map(({ x }) => x))).toBeGreaterThan(0.3);
    expect(new Set(fields.level)).toEqual(new Set([0, 1, 2]));
    for (const name of ["density", "pressure"]) expect(new Set(fields[name]).size).toBe(1);
  },
);

test("a mesh that is fine everywhere gives what mesh.refine does, where a wall starts within a root's side too", async () => {
  const set = ["mesh.h=1/4", "time.end=0.01", "scheme.type=linear"];
  const options = (...more) => ({ backend: "cpu", set: [...set, ...more] });
  const adapted = await outcome("dmr", options("adapt.levels=2", "adapt.threshold=0"));
  const refined = await outcome("dmr", options("mesh.refine=2"));
  expect(adapted.mesh.cellCount).toBe(refined.mesh.cellCount);
  for (const total of ["mass", "energy"]) expect(adapted.last[total] / refined.last[total]).toBeCloseTo(1, 3);
});

test("the initial state is sampled afresh on the finest level", async () => {
  const input = {
    ...tube([1, 0, 1], [0.125, 0, 0.1], { generate: "quads", h: 1 / 5 }),
    adapt: { levels: 4 },
  };
  const { cells } = await outcome(input, { backend: "cpu" }, 0);
  for (const { x, density } of cells) expect(density).toBeCloseTo(x < 0.5 ? 1 : 0.125, 12);
  expect(cells.filter(({ x }) => Math.abs(x - 0.5) < 0.02).every(({ level }) => level === 4)).toBe(true);
});

test("the cells stay within adapt.max-cells, and the sharper of two jumps keeps the finest", async () => {
  const input = {
    ...tube([1, 0, 1], [1, 0, 1], { generate: "quads", h: 1 / 40 }),
    initial: { rho: "x < 0.26 ? 4 : x < 0.76 ? 1 : 0.9", p: 1 },
  };
  const finest = async (more) => {
    const { cells, notices } = await outcome(
      { ...input, adapt: { levels: 2, ...more } },
      { backend: "cpu" },
      1,
    );
    const near = (at) =>
      Math.max(...cells.filter(({ x }) => Math.abs(x - at) < 0.01).map(({ level }) => level));
    return { count: cells.length, levels: [near(0.26), near(0.76)], notices };
  };
  const free = await finest();
  const limit = Math.round(0.65 * free.count);
  const held = await finest({ "max-cells": limit });
  expect(free).toMatchObject({ levels: [2, 2], notices: [] });
  expect(held.count).toBeLessThanOrEqual(limit);
  expect(held.levels[0]).toBe(2);
  expect(held.levels[1]).toBeLessThan(2);
  expect(held.notices.join()).toMatch(/adapt.max-cells/);
});

test("a flow that comes back needs no further fit and no further kernel", async () => {
  const where = "abs(x - 0.5 - 0.3*cos(2*pi*t/0.1)) < 0.06";
  const prepared = await prepare(blast({}, { adapt: { levels: 2, threshold: 0, where } }));
  await withBackend(prepared, { backend: "gpu" }, async (backend) => {
    const { fitter, context } = backend.engine.toolkit;
    const counts = async () => {
      await backend.advance(Infinity, 0.05);
      return [fitter.fitCount, context.sources().length];
    };
    const atStart = fitter.fitCount;
    const first = await counts();
    await backend.load(prepared.initialState, { step: 0, time: 0 });
    expect(await counts()).toEqual(first);
    expect(first[0]).toBeGreaterThan(atStart);
  });
});

test.each([
  [{ mesh: { generate: "hexes", box: Array(3).fill([0, 1]), h: 0.5 } }, /only a 2D mesh can adapt/],
  [{ time: { steady: true } }, /a steady run cannot adapt/],
  [{ adapt: { levels: 1, "max-cells": 10 } }, /adapt.max-cells: is less than/],
  [{ adapt: { threshold: 0.1 } }, /adapt.levels: is missing/],
  [{ adapt: { levels: 13 } }, /adapt.levels/],
])("%j is refused", (change, message) => expect(prepare({ ...blast(), ...change })).rejects.toThrow(message));
