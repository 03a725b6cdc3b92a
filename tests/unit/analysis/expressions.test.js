import { expect, test } from "vitest";
import { quantityValues } from "../../../src/analysis/quantities.ts";
import { blockCells, sample } from "../output/cells.js";

const sheared = ([x, y, z]) => [x + 0.3 * y, y + 0.1 * x, z].filter((each) => each !== undefined);

function solution(mesh, velocityAt, more = {}) {
  const parts = [0, 1, 2].map((axis) => sample(mesh, (...point) => velocityAt(...point)[axis]));
  const velocity = Float64Array.from(
    { length: 3 * parts[0].length },
    (_, at) => parts[at % 3][Math.floor(at / 3)],
  );
  const fields = {
    density: sample(mesh, (x) => 1 + x),
    velocity,
    pressure: sample(mesh, () => 6),
    dye: sample(mesh, (_, y) => y),
  };
  return { mesh, fields, time: 7, constants: { gamma: 1.5, "gas-constant": 2 }, ...more };
}

const gap = (values, expected) =>
  Math.max(...values.map((value, cell) => Math.abs(value - (expected[cell] ?? expected))));

test("an expression has the state, the scalars, the place and the time, in more cells than one batch", () => {
  const snapshot = solution(blockCells("tri", 20, sheared), (x, y) => [3 * x, y, 0]);
  const expected = sample(
    snapshot.mesh,
    (x, y) => (1 + x) * 3 * x + 3 / (1 + x) + y * (7 - x) + Math.hypot(3 * x, y) / Math.sqrt(9 / (1 + x)),
  );
  expect(gap(quantityValues(snapshot, "rho*u + T + dye*(t - x) + mach", ""), expected)).toBeLessThan(1e-13);
});

test.each([
  ["tri", {}, -5, 4],
  ["tet", {}, Math.hypot(-1, 2, -5), 8],
  ["quad", { isAxisymmetric: true }, -2, 7],
])(
  "vorticity and divergence of a linear flow are exact on a %s mesh",
  (shape, facts, vorticity, divergence) => {
    const flow = facts.isAxisymmetric
      ? (x, y) => [x + 2 * y, 3 * y, 0]
      : (x, y, z) => [x + 2 * y + 2 * z, 3 * y - 3 * x + z, 4 * z];
    const snapshot = solution(blockCells(shape, 3, sheared), flow, facts);
    expect(gap(quantityValues(snapshot, "vorticity", ""), vorticity)).toBeLessThan(1e-8);
    expect(gap(quantityValues(snapshot, "divergence", ""), divergence)).toBeLessThan(1e-8);
  },
);

test("the case's definitions win, except over a field that is named alone", () => {
  const define = { mach: 10, density: "2*mach", inlet: 'table("a.csv", t)', twice: "2*inlet" };
  const snapshot = solution(blockCells("quad", 1), () => [0, 0, 0], { define });
  const value = (text) => quantityValues(snapshot, text, "a.vtu")[0];
  expect([value("mach + density + rho"), value("mach"), value("density")]).toEqual([31.5, 0, 1.5]);
  expect(() => value("twice")).toThrow(/define.inlet cannot be used here/);
  expect(() => value("vortcity")).toThrow(/on a.vtu: unknown name.*Did you mean "vorticity"/);
  expect(() => value("rho *")).toThrow(/bad syntax/);
});
