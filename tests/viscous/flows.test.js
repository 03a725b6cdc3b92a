import { expect, test } from "vitest";
import { backendGaps, couetteErrors, everyBoundary, shearDecay } from "./exact-flows.js";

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
