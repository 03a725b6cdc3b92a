import { expect, test } from "vitest";
import { densityError, excursions, greatest, least } from "../../support/flow-measures.js";
import { referenceSolution, tubeSolution } from "../../support/references.js";
import { solve } from "./solve.js";

// The L1 errors are 15% above those of a separate prototype of TENO5 on a mesh of this size.
test.each([
  ["sod", { error: 6.0e-3, overshoot: 0.01, undershoot: 0.015 }],
  ["lax", { error: 1.84e-2, overshoot: 0.04, undershoot: 0.03 }],
  ["st03", { error: 0.117, overshoot: 0.07, undershoot: 0.05 }],
])("%s as shipped follows the exact solution", async (name, most) => {
  const { cells } = await solve(name);
  const exact = referenceSolution(name);
  const measured = { error: densityError(cells, exact), ...excursions(cells, exact) };
  for (const key of Object.keys(most)) expect(measured[key], key).toBeLessThan(most[key]);
});

test.each([
  ["sod", 7e-3],
  ["lax", 2.3e-2],
  ["st03", 0.12],
])("%s on squares follows it too, and stays one-dimensional", async (name, maxError) => {
  const squares = ["mesh.generate=quads", "mesh.h=1/100", "mesh.box=[[0,1],[0,0.08]]", "mesh.periodic=[y]"];
  // In f32, rounding can tip one cell of a column over TENO's cut-off and leave the next under it.
  for (const [backend, maxAcross] of Object.entries({ cpu: 1e-10, gpu: 1e-2 })) {
    const { cells } = await solve(name, [...squares, "scheme.variables=conserved"], backend);
    expect(densityError(cells, referenceSolution(name))).toBeLessThan(maxError);
    expect(greatest(cells, ({ v }) => Math.abs(v))).toBeLessThan(maxAcross * greatest(cells, ({ u }) => u));
  }
});

test("two rarefactions leave a near vacuum between them", async () => {
  const states = ["initial.rho=1", "initial.u=left ? -2 : 2", "initial.p=0.4"];
  const { cells } = await solve("sod", [...states, "mesh.h=1/40", "time.end=0.15"]);
  const exact = tubeSolution({ left: [1, -2, 0.4], right: [1, 2, 0.4], split: 0.5, end: 0.15 });
  expect(densityError(cells, exact)).toBeLessThan(0.02);
  expect(least(cells, ({ rho }) => rho)).toBeLessThan(0.04);
  expect(least(cells, ({ p }) => p)).toBeGreaterThan(0);
});
