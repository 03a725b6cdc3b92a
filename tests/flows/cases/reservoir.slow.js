import { expect, test } from "vitest";
import { mean } from "../../support/flow-measures.js";
import { solve } from "./solve.js";

/** The root of a monotone function. */
function bisect(f, low, high) {
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (f(low) * f(middle) <= 0) high = middle;
    else low = middle;
  }
  return low;
}

const areaAt = (mach) => ((1 + 0.2 * mach ** 2) / 1.2) ** 3 / mach;

/** By the theory of one dimension: the pressure at the exit, of area 2, behind a shock at `x`. */
function backPressure(x) {
  const square = bisect((mach) => areaAt(mach) - 1 - (x - 1) ** 2 / 4, 1, 5) ** 2;
  const kept = ((6 * square) / (5 + square)) ** 3.5 * (6 / (7 * square - 1)) ** 2.5;
  return kept * (1 + 0.2 * bisect((mach) => areaAt(mach) - 2 * kept, 0.01, 1) ** 2) ** -3.5;
}

test.each([0.8237, 0.7])("the nozzle's shock stands where a back pressure of %d puts it", async (p) => {
  const h = 1 / 20;
  const { cells } = await solve("nozzle", [`mesh.h=${h}`, `boundary.1.p=${p}`]);
  const fast = cells.filter((cell) => cell.rho * cell.u ** 2 > 1.4 * cell.p).map(({ x }) => x);
  expect(Math.abs(Math.min(...fast) - h / 2 - 1)).toBeLessThan(1.01 * h);
  const shock = bisect((x) => backPressure(x) - p, 1.1, 3);
  expect(Math.abs(Math.max(...fast) + h / 2 - shock)).toBeLessThan(1.01 * h);
});

test.each([
  ["gpu", "hexes", [4, 1, -2]],
  ["cpu", "quads", [4, 1]],
])("on the %s, %s fill with the isentropic state along %j", async (backend, generate, direction) => {
  const axes = ["x", "y", "z"].slice(0, direction.length);
  const input = {
    mesh: { generate, box: axes.map(() => [0, 1]), h: 1 / 4, periodic: axes.slice(1) },
    scheme: { order: 3 },
    time: { end: 40 },
    initial: { rho: 3, p: 0.8 },
    boundary: [
      { on: "xmin", type: "reservoir", rho: 1, p: 1, direction },
      { on: "xmax", type: "pressure-outlet", p: 0.8 },
    ],
  };
  const { cells } = await solve(input, [], backend);
  const speed = Math.sqrt(7 * (1 - 0.8 ** (2 / 7)));
  expect(mean(cells, ({ rho }) => rho)).toBeCloseTo(0.8 ** (1 / 1.4), 3);
  expect(mean(cells, ({ u }) => u)).toBeCloseTo((4 * speed) / Math.hypot(...direction), 3);
  expect(mean(cells, ({ v }) => v)).toBeCloseTo(speed / Math.hypot(...direction), 3);
});
