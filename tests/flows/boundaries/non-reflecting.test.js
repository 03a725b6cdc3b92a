import { expect, test } from "vitest";
import { leavingVortex, reflection } from "./leaving-vortex.js";

test.each(["farfield", "pressure-outlet"])(
  "even on a coarse mesh, %s sends back little of a vortex",
  async (type) => {
    const vortex = leavingVortex({ type, mach: 0.5, swirl: 1, h: 2 / 3, scheme: { flux: "hllc" } });
    // A boundary without a memory gives over 0.2.
    expect((await reflection(vortex, "cpu")).left).toBeLessThan(0.1);
  },
);
