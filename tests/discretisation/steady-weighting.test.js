import { expect, test } from "vitest";
import { weighting } from "../../shaders/weightings.wgsl.ts";
import { steadyTeno } from "../../src/cpu/steady-weighting.ts";
import { MISSING_STENCIL_BETA } from "../../src/discretisation/constants.ts";
import { stateAlias } from "../../src/physics/state-code.ts";
import { expectNear } from "../support/near.js";
import { wgslRunner } from "../support/wgsl-function.js";

const runWgsl = wgslRunner();
const scheme = { type: "teno", cutoff: 1e-6 };

/** A jump that grows by 2% a row, and that the large stencil and one small one cross. Another is missing. */
const rows = Array.from({ length: 800 }, (_, i) => 1e-5 * 1.02 ** i).map((jump) =>
  [0.01 + jump, 0.01, 0.01 + jump, MISSING_STENCIL_BETA].map(Math.fround),
);
const weights = rows.map((betas) => {
  const out = new Float64Array(4);
  steadyTeno(scheme.cutoff)(Float64Array.from(betas), out);
  return out;
});

test("in a steady run, TENO goes from the large stencil to the smooth ones without a step", () => {
  expect([...weights[0]]).toEqual([1, 0, 0, 0]);
  expectNear(weights.at(-1), [0, 1, 0, 0], 1e-6);
  weights.slice(1).forEach((row, i) => {
    expect(row.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
    expect(Math.max(...row.map((weight, k) => Math.abs(weight - weights[i][k])))).toBeLessThan(0.04);
  });
});

test("the WGSL gives the same weights", async () => {
  const code = `${stateAlias(1)}\n${weighting({ scheme, steady: true, equations: { width: 1 } }, 4)}`;
  const body = "let weights = weigh(array(x[0], x[1], x[2], x[3]));";
  const results = await runWgsl({ code, body, results: rows[0].map((_, k) => `weights[${k}]`) }, rows);
  for (const [i, row] of results.entries()) expectNear(row, weights[i], 1e-5);
});
