// A change to the fits, the weights or the fluxes moves the limits. These hold the table to them.
import { describe, expect, test } from "vitest";
import { runStages, slowVortex, withLongerSteps } from "./slow-vortex.js";

const HEADROOM = 1.03;

describe.each(["ssprk3", "ssprk43", "ssprk93"])("the largest steps of %s", (integrator) => {
  test.each([
    ["tri", 12, 1, { order: 5 }],
    ["tri", 12, 1, { order: 6 }],
    ["tri", 12, 1, { order: 4, type: "cweno", flux: "rusanov" }],
    ["tri", 12, 1, { order: 5, "low-mach": true }],
    ["quad", 16, 1, { order: 5, "low-mach": true }],
    ["tri", 10, 6, { order: 5 }],
    ["quad", 16, 1, { order: 5 }],
    ["quad", 16, 1, { order: 4 }],
    ["quad", 10, 6, { order: 5 }],
    ["hex", 8, 1, { order: 3 }],
    ["tet", 5, 1, { order: 3 }],
  ])(
    "have room to spare on %s cells, %i across, stretched %i times, with %j",
    async (shape, count, stretch, scheme) => {
      const prepared = await slowVortex({ shape, count, stretch, scheme, time: { integrator } });
      const { energy, noise } = await runStages(withLongerSteps(prepared, HEADROOM), "gpu", 600);
      expect(energy).toBeLessThan(1);
      expect(noise).toBeLessThan(0.2);
    },
  );

  test.each(["tri", "quad"])("hold at Mach 2 on %s cells", async (shape) => {
    const prepared = await slowVortex({ shape, count: 16, drift: 2, time: { integrator } });
    expect((await runStages(prepared, "gpu", 600)).noise).toBeLessThan(0.2);
  });
});
