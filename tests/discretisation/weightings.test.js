import fc from "fast-check";
import { describe, test } from "vitest";
import { weighting } from "../../shaders/weightings.wgsl.ts";
import { list } from "../../src/common/wgsl.ts";
import { WEIGHTINGS } from "../../src/cpu/weightings.ts";
import { stateAlias } from "../../src/physics/state-code.ts";
import { between } from "../support/ideal-gas.js";
import { expectNear } from "../support/near.js";
import { PAPER_WEIGHTS } from "../support/paper-weights.js";
import { wgslRunner } from "../support/wgsl-function.js";

const runWgsl = wgslRunner();

describe.each([
  [4, { type: "teno", cutoff: 1e-6 }],
  [7, { type: "teno", cutoff: 1e-3 }],
  [4, { type: "weno", centralWeight: 1e4 }],
  [5, { type: "cweno", centralWeight: 1e4 }],
  [4, { type: "cweno", centralWeight: 5 }],
  [4, { type: "cweno", centralWeight: 1e15 }],
])("over %i stencils, %j gives the paper's weights", (count, scheme) => {
  // From far under ε to where a sixth power would overflow f32, and close enough for the cut-off to matter.
  const exponents = fc.tuple(between(-18, 12), ...Array(count).fill(between(0, 2.5)));
  const samples = fc
    .sample(exponents, { seed: 1, numRuns: 500 })
    .map(([common, ...own]) => own.map((exponent) => Math.fround(10 ** (common + exponent))));
  const expected = samples.map((betas) => PAPER_WEIGHTS[scheme.type](betas, scheme));

  test("in f64", () => {
    samples.forEach((betas, row) => {
      const weights = new Float64Array(count);
      WEIGHTINGS[scheme.type](Float64Array.from(betas), weights, scheme);
      expectNear(weights, expected[row]);
    });
  });

  test("in WGSL", async () => {
    const code = `${stateAlias(1)}\n${weighting({ scheme, equations: { width: 1 } }, count)}`;
    const body = `let weights = weigh(array(${list(count, (k) => `x[${k}]`)}));`;
    const rows = await runWgsl({ code, body, results: samples[0].map((_, k) => `weights[${k}]`) }, samples);
    rows.forEach((weights, row) => {
      expectNear(weights, expected[row], 1e-5);
    });
  });
});
