import { expect } from "vitest";
import { largestDifference } from "../../support/solver.js";
import { CLOSED, OPEN, outcome } from "./cases.js";

export async function expectConserved(name, backend) {
  const { first, last, fields } = await outcome(CLOSED[name], { backend });
  const tolerance = backend === "gpu" ? 2e-6 : 1e-12;
  expect(last.cells).not.toBe(first.cells);
  expect(Math.max(...fields.level)).toBe(2);
  expect(Math.abs(last.mass / first.mass - 1)).toBeLessThan(tolerance);
  if (name !== "gravity") expect(Math.abs(last.energy / first.energy - 1)).toBeLessThan(tolerance);
}

/** TENO's choices may flip by rounding, so this compares a smooth flow. Its fine region moves by `where` alone. */
export async function expectLikeOracle(name) {
  const given = { ...CLOSED, ...OPEN }[name];
  const wave = "exp(-20*((x - 0.4)^2 + (y - 0.3)^2))";
  const input = {
    ...given,
    adapt: { levels: 2, threshold: 0, where: `abs(x - 0.1 - 0.6*t/${given.time.end}) < 0.1 && y < 0.4` },
    scheme: { type: "linear", ...given.scheme },
    initial: given.initial.q
      ? { q: wave }
      : {
          ...given.initial,
          rho: `1 + 0.2*${wave}`,
          p: `1 + 0.3*${wave}`,
          ...(given.initial.dye && { dye: wave }),
        },
  };
  const cpu = await outcome(input, { backend: "cpu" });
  const gpu = await outcome(input, { backend: "gpu" }, cpu.steps);
  const field = given.initial.q ? "q" : "density";
  expect(Math.max(...gpu.fields.level)).toBe(2);
  const start = await outcome(input, { backend: "cpu" }, 0);
  expect(gpu.fields.level, "the fine region has moved").not.toEqual(start.fields.level);
  expect(gpu.fields.level).toEqual(cpu.fields.level);
  expect(largestDifference(gpu.fields[field], cpu.fields[field])).toBeLessThan(2e-5);
}
