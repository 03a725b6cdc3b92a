import { expect, test } from "vitest";
import { linearGrowthRate } from "../../../src/verify/rayleigh.ts";
import { judgeRate } from "../../../src/verify/shear-layer.ts";
import { teno } from "../../support/runs.js";

const verify = (line) => teno("verify", "shear-layer", ...line.split(" ")).ended;

test("linear theory gives Michalke's (1964) greatest rate of a tanh layer in a liquid", () => {
  const flow = { walls: [-20, 20], velocity: Math.tanh, density: () => 1, bulkModulus: Infinity };
  expect(linearGrowthRate(flow, 0.4446)).toBeCloseTo(0.1897, 4);
});

test.each([
  ["between unequal densities, after Kelvin", 9, Infinity, (2 * Math.sqrt(9)) / (1 + 9)],
  // c² = U² + a² − a √(a² + 4U²), with U = 1 and a² = 2.
  ["in a gas, after Landau", 1, 2, Math.sqrt(Math.sqrt(2 * 6) - 3)],
])("ever thinner layers tend to the vortex sheet %s", (_, ratio, bulkModulus, sheetRate) => {
  const rate = (thickness) => {
    const velocity = (y) => Math.tanh(y / thickness);
    const density = (y) => 1 + ((ratio - 1) * (1 + velocity(y))) / 2;
    return linearGrowthRate({ walls: [-5, 5], velocity, density, bulkModulus }, 1);
  };
  // The rate is linear in a small thickness.
  expect(2 * rate(0.01) - rate(0.02)).toBeCloseTo(sheetRate, 2);
});

test("a rate passes within 8% of theory on either side, and a breakdown fails", () => {
  const counts = [1.83, 1.85, 2.15, 2.17, Number.NaN, null].map((rate) => judgeRate(rate, 2).length);
  expect(counts).toEqual([1, 0, 0, 1, 1, 1]);
});

test("the default flux lets a layer grow at its true rate, and HLL does not", async () => {
  const usual = await verify("--ratios 1 --backend gpu --json");
  expect(usual.code).toBe(0);
  expect(JSON.parse(usual.stdout).shearLayer).toMatchObject([
    { shape: "quads", h: 1 / 44, ratio: 1, theory: expect.closeTo(1.727, 3), failures: [] },
  ]);
  const hll = await verify("--ratios 1 --backend gpu --set scheme.flux=hll --set scheme.low-mach=false");
  expect(hll).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("FAILED"),
    stderr: expect.stringMatching(/density ratio 1: the wave grows at -?0\.\d+ of linear theory/),
  });
});

test.each([
  ["--shapes tets", /Choose --shapes from quads/],
  ["--ratios 11", /from 1 to 10/],
])("%s is bad input", async (line, message) => {
  expect(await verify(line)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});
