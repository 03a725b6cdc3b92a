import fc from "fast-check";
import { expect, test } from "vitest";
import { radialSolution } from "../../support/radial.js";
import { jump, PROFILES, TUBES, tubeSolution } from "../../support/references.js";

const POINTS = Array.from({ length: 1000 }, (_, i) => (i + 0.5) / 1000);
const average = (value) => POINTS.reduce((sum, x) => sum + value(x), 0) / POINTS.length;

function tubeError(tube, cells) {
  const exact = tubeSolution(tube);
  const solution = radialSolution({ initial: jump(tube), length: 1, end: tube.end, cells });
  return average((x) => Math.abs(solution(x)[0] - exact(x)[0])) / average((x) => exact(x)[0]);
}

test("the exact solver gives the known state between Sod's waves", () => {
  const expected = [0.42632, 0.92745, 0.30313].map((value) => expect.closeTo(value, 4));
  expect(tubeSolution(TUBES.sod)(0.6)).toEqual(expected);
});

test.each(Object.keys(TUBES))("the reference solver converges to the exact solution of %s", (name) => {
  const [coarse, fine] = [100, 400].map((cells) => tubeError(TUBES[name], cells));
  expect(fine).toBeLessThan(coarse / 2.5);
  expect(fine).toBeLessThan(name === "st03" ? 0.05 : 0.02);
});

test("it solves any moderate Riemann problem", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const state = fc.tuple(between(0.5, 2), between(-0.5, 0.5), between(0.5, 2));
  const isClose = (left, right) => tubeError({ left, right, split: 0.5, end: 0.12 }, 200) < 0.02;
  fc.assert(fc.property(state, state, isClose), { seed: 1, numRuns: 20 });
});

test("a weak spherical pulse follows d'Alembert's solution", () => {
  const pulse = (r) => 1e-4 * Math.exp(-((r / 0.1) ** 2));
  const initial = (r) => [1.4 * (1 + pulse(r)) ** (1 / 1.4), 0, 1 + pulse(r)];
  const solution = radialSolution({ initial, length: 1, end: 0.5, cells: 400, dimension: 3 });
  const exact = (r) => ((r - 0.5) * pulse(r - 0.5) + (r + 0.5) * pulse(r + 0.5)) / (2 * r);
  const error = average((r) => Math.abs(solution(r)[2] - 1 - exact(r)));
  expect(error).toBeLessThan(0.02 * average((r) => Math.abs(exact(r))));
});

test("a cylindrical blast reaches Sedov's radius", () => {
  const solution = radialSolution({ ...PROFILES.sedov, cells: 300 });
  const front = 1.1 * POINTS.findLast((x) => solution(1.1 * x)[0] > 3);
  expect(Math.abs(front - 1)).toBeLessThan(0.015);
});
