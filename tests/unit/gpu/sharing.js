import { expect } from "vitest";
import { sharedRecords } from "../../../src/gpu/operators/shared-records.ts";
import { largestDifference, solve } from "../../support/solver.js";

/** A blast off the centre, so that cells choose among all their stencils, and waves that vary everywhere. */
export const roughFlow = (mesh, scheme) => ({
  mesh,
  scheme,
  time: { end: 1, integrator: "ssprk3", cfl: 0.3 },
  initial: {
    rho: "1 + 0.2*sin(9*x + 5*y + 7*z)",
    u: "0.3*cos(7*y)",
    p: "hypot(x - 0.4, y - 0.55) < 0.2 ? 2 : 1",
  },
  boundary: [{ type: "wall" }],
});

/** Also requires that there are at most `maxRecords` records for each cell. */
export async function expectSharingChangesNothing(prepared, maxRecords, options = {}) {
  const { classOf, classes } = sharedRecords(prepared.problem);
  expect((classes.length + classOf.filter((index) => index < 0).length) / classOf.length).toBeLessThan(
    maxRecords,
  );
  const shared = await solve(prepared, { backend: "gpu", ...options }, 1);
  const own = await solve(prepared, { backend: "gpu", sharesRecords: false, ...options }, 1);
  expect(largestDifference(own.state, prepared.initialState)).toBeGreaterThan(1e-2);
  expect(largestDifference(shared.state, own.state)).toBeLessThan(2e-6);
}
