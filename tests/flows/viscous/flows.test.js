import { expect, test } from "vitest";
import { backendGaps, couetteErrors, everyBoundary, runFlow, shearDecay } from "./exact-flows.js";

const CPU = { backend: "cpu" };

test("Couette flow gets its velocity, heating, friction and heat flux", async () => {
  const errors = await couetteErrors({ generate: "triangles", order: 3, across: 4 }, CPU);
  for (const [name, error] of Object.entries(errors)) expect(error, name).toBeLessThan(0.03);
});

test("a slanted shear wave decays at the exact rate", async () => {
  expect(Math.abs((await shearDecay({ generate: "triangles", across: 10 }, CPU)) - 1)).toBeLessThan(0.03);
});

test("the kernels agree with f64 at every kind of boundary", async () => {
  for (const gap of await backendGaps(everyBoundary("triangles", 3, 8))) expect(gap).toBeLessThan(1e-4);
});

test("a hundredfold jump in density needs no retries", async () => {
  const density = "x < 0.1 ? 120 : 1.2";
  const input = {
    mesh: {
      generate: "quads",
      box: [
        [0, 0.2],
        [0, 0.04],
      ],
      h: 1 / 120,
    },
    equations: { type: "navier-stokes", viscosity: 0.005 },
    time: { end: 1 },
    initial: { rho: density, p: `(${density}) / 1.4` },
    boundary: [{ type: "no-slip" }],
  };
  expect(await runFlow(input, CPU, 20)).toMatchObject({ step: 20, retries: 0 });
});
