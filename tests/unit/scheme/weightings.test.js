import fc from "fast-check";
import { expect, test } from "vitest";
import { Library } from "../../../src/wgsl/library.ts";
import { list } from "../../../src/wgsl/template.ts";
import { between, solverFunction } from "../../support/ideal-gas.js";
import { expectNear } from "../../support/near.js";
import { PAPER_WEIGHTS } from "../../support/paper-weights.js";
import { wgslRunner } from "../../support/wgsl-function.js";

const runWgsl = wgslRunner();

/** The weights for each row of βs, in f64 and from a device. */
async function weightsOf(name, { cutoff = 0, "central-weight": centralWeight = 0, jumpGain = 0 }, rows) {
  const library = new Library({
    VARIABLES: 1,
    DIMENSION: 2,
    STENCILS: rows[0].length,
    CUTOFF: cutoff,
    CENTRAL_WEIGHT: centralWeight,
    RAMP_JUMP_GAIN: jumpGain,
  });
  const body = `let weights = ${name}_weights(Weights(${list(rows[0].length, (k) => `x[${k}]`)}));`;
  return {
    f64: rows.map((betas) => solverFunction(library, `${name}_weights`)(betas)),
    f32: await runWgsl({ library, body, results: rows[0].map((_, k) => `weights[${k}]`) }, rows),
  };
}

test.each([
  [4, { type: "teno", cutoff: 1e-6 }],
  [7, { type: "teno", cutoff: 1e-3 }],
  [4, { type: "weno", "central-weight": 1e4 }],
  [5, { type: "cweno", "central-weight": 1e4 }],
  [4, { type: "cweno", "central-weight": 5 }],
  [4, { type: "cweno", "central-weight": 1e15 }],
])("over %i stencils, %j gives the paper's weights", async (count, scheme) => {
  // From far under ε to where a sixth power would overflow f32, and close enough for the cut-off to matter.
  const exponents = fc.tuple(between(-18, 12), ...Array(count).fill(between(0, 2.5)));
  const samples = fc
    .sample(exponents, { seed: 1, numRuns: 500 })
    .map(([common, ...own]) => own.map((exponent) => Math.fround(10 ** (common + exponent))));
  const expected = samples.map((betas) => PAPER_WEIGHTS[scheme.type](betas, scheme));

  const { f64, f32 } = await weightsOf(scheme.type, scheme, samples);
  expected.forEach((weights, row) => {
    expectNear(f64[row], weights);
    expectNear(f32[row], weights, 1e-5);
  });
});

test("with its gain, the ramp leaves the large stencil where all are as rough as in a shock", async () => {
  const rows = [1e-3, 0.5].map((beta) => Array(4).fill(Math.fround(beta)));
  const { f64, f32 } = await weightsOf("ramp", { cutoff: 1e-6, jumpGain: 30 }, rows);
  for (const weights of [f64, f32])
    expectNear(
      weights.map(([large]) => large),
      [1, 0],
      1e-6,
    );
});

test("the ramp goes from the large stencil to the smooth ones without a step", async () => {
  // A jump that grows by 2% a row, and that the large stencil and one small one cross. Another is missing.
  const rows = Array.from({ length: 800 }, (_, i) => 1e-5 * 1.02 ** i).map((jump) =>
    [0.01 + jump, 0.01, 0.01 + jump, 1e30].map(Math.fround),
  );
  const { f64, f32 } = await weightsOf("ramp", { cutoff: 1e-6 }, rows);
  expect(f64[0]).toEqual([1, 0, 0, 0]);
  expectNear(f64.at(-1), [0, 1, 0, 0], 1e-6);
  f64.slice(1).forEach((row, i) => {
    expect(row.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
    expect(Math.max(...row.map((weight, k) => Math.abs(weight - f64[i][k])))).toBeLessThan(0.04);
    expectNear(f32[i], f64[i], 1e-5);
  });
});
