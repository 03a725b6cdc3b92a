import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { largestDifference, prepare, solve, unitBox } from "../../support/solver.js";

async function standingWaveError(generate, order, isClosed, backend) {
  const wave = "1e-3*cos(pi*x)*cos(2*pi*y)";
  const prepared = await prepare({
    mesh: {
      generate,
      box: [
        [0, isClosed ? 1 : 2],
        [0, 1],
      ],
      h: 1 / 10,
      periodic: isClosed ? [] : ["x", "y"],
    },
    scheme: { type: "linear", order },
    time: { end: 4 },
    initial: { rho: `1 + ${wave}`, u: 0, v: 0, p: `1/1.4 + ${wave}` },
    exact: { rho: `1 + ${wave}*cos(sqrt(5)*pi*t)` },
    boundary: isClosed ? [{ type: "wall" }] : [],
  });
  const { state, time } = await solve(prepared, { backend });
  return errorNorms(prepared, state, time).rho.l2;
}

test("a sound wave in a closed box has about the error of its periodic twin, on both back ends", async () => {
  const twin = await standingWaveError("quads", 7, false, "cpu");
  for (const backend of ["cpu", "gpu"])
    expect(await standingWaveError("quads", 7, true, backend)).toBeLessThan(1.5 * twin);
});

test("walls cost a sheared, stratified flow along them no order", async () => {
  const prepared = await prepare({
    mesh: { generate: "triangles", box: unitBox(2), h: 1 / 8, periodic: ["x"] },
    scheme: { type: "linear", order: 5 },
    time: { end: 1 },
    // Every conserved variable is a polynomial of degree 4 at most.
    initial: { rho: "1 + y + y^2", u: "0.2 + 0.5*y", v: 0, p: 1 },
    boundary: [{ type: "wall" }],
  });
  const { state } = await solve(prepared, { backend: "cpu" }, 2);
  expect(largestDifference(state, prepared.initialState)).toBeLessThan(1e-12);
});
