import { expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { findMirrors } from "../../../src/mesh/periodic/mirrors.ts";
import { prepare, solve, unitBox } from "../../support/solver.js";
import { lattice } from "../../unit/mesh/lattice.js";

/** A Mach 6 shock in a channel of squares or cubes. Nothing depends on y, so all cross flow is error. */
async function crossFlow(
  backend,
  { generate = "quads", ripple = 0, scheme = {}, periodic = [], end = 0.15 },
) {
  const box = [
    [0, 1.2],
    [0, 0.16],
    [0, 0.08],
  ].slice(0, generate === "quads" ? 2 : 3);
  const prepared = await prepare({
    mesh: { generate, box, h: 0.02, periodic },
    scheme,
    time: { end },
    initial: {
      rho: `x < 0.2 ? 1.4*216/41 : 1.4*(1 + ${ripple}*sin(20*x))`,
      u: "x < 0.2 ? 175/36 : 0",
      p: "x < 0.2 ? 251/6 : 1",
    },
    boundary: [{ on: "xmin", type: "state" }, { type: "wall" }],
  });
  const { fields } = await solve(prepared, { backend });
  return Math.max(...fields.velocity.filter((_, at) => at % 3 > 0).map(Math.abs));
}

test.each([
  ["cpu", {}, 1e-9],
  ["cpu", { generate: "hexes", scheme: { order: 3 }, end: 0.02 }, 1e-9],
  ["gpu", { ripple: 0.01 }, 1e-3],
  ["gpu", { ripple: 0.01, periodic: ["y"] }, 1e-3],
])("on the %s a plane shock stays plane, with %j", async (backend, setting, bound) => {
  expect(await crossFlow(backend, setting)).toBeLessThan(bound);
});

test("it bends between walls that are no mirrors", async () => {
  expect(await crossFlow("cpu", { scheme: { "mirror-walls": false } })).toBeGreaterThan(0.03);
});

test("one denser row grows into a carbuncle under HLLC alone, and not by default", async () => {
  const duct = { ripple: "0.01*(abs(y - 0.07) < 0.01)", periodic: ["y"] };
  const usual = await crossFlow("gpu", duct);
  expect(await crossFlow("gpu", { ...duct, scheme: { flux: "hllc" } })).toBeGreaterThan(3 * usual);
});

const mirrorsOf = (raw) => {
  const mesh = buildMesh(raw);
  return findMirrors(
    mesh,
    [...mesh.sideTwins.keys()].filter((side) => mesh.sideTwins[side] < 0),
  );
};

test.each([
  ["a tilted box", ([x, y]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y], 4],
  ["a rhombus, whose images would overlap", ([x, y]) => [x + 0.3 * y, y], 0],
  ["a channel with a bump in its floor", ([x, y]) => [x, y + (x === 3 && y === 0 ? 0.3 : 0)], 4],
])("the mirrors of %s", (_, move, count) => {
  expect(mirrorsOf(lattice("quad", [6, 4], move))).toHaveLength(count);
});

test("a box of tetrahedra has six", () => {
  expect(mirrorsOf(generateMesh({ generate: "tets", box: unitBox(3), h: 0.4 }))).toHaveLength(6);
});

test("a wall that gravity pulls toward is no mirror", async () => {
  const { problem } = await prepare({
    mesh: { generate: "quads", box: unitBox(2), h: 0.2 },
    equations: { gravity: [0, -1] },
    time: { end: 1 },
    initial: { rho: 1, p: "2 - y" },
    boundary: [{ type: "wall" }],
  });
  expect(problem.mirrors.map(({ normal }) => Math.abs(normal[0]))).toEqual([1, 1]);
});

test.each([
  ["a bump that is even about them", { rho: "1 + cos(pi*y)/2", v: "sin(pi*y)" }, true],
  ["a slanted jump", { rho: "x < 0.3 + y/2 ? 2 : 1" }, true],
  ["a shear along them", { rho: 1, u: "y" }, false],
])("whether walls are mirrors, with %s", async (_, initial, isOn) => {
  const mesh = { generate: "quads", box: unitBox(2), h: 0.2, periodic: ["x"] };
  const { problem } = await prepare({
    mesh,
    time: { end: 1 },
    initial: { p: 1, ...initial },
    boundary: [{ type: "wall" }],
  });
  expect(problem.mirrors).toHaveLength(isOn ? 2 : 0);
});
