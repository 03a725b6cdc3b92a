import { expect, test } from "vitest";
import {
  backendGaps,
  beckerWidth,
  blasiusFriction,
  couetteErrors,
  everyBoundary,
  shearDecay,
} from "./exact-flows.js";
import { manufacturedErrors, ordersBetween } from "./manufactured.js";

const [CPU, GPU] = [{ backend: "cpu" }, { backend: "gpu" }];

test.each([
  { generate: "triangles", order: 3, hasWalls: true },
  { generate: "triangles", order: 5, hasWalls: true },
  { generate: "mixed", order: 4, hasWalls: false },
])("a manufactured flow converges within one order of the scheme's: %j", async (setting) => {
  const coarse = await manufacturedErrors({ ...setting, across: 12 }, CPU);
  const fine = await manufacturedErrors({ ...setting, across: 24 }, CPU);
  for (const order of ordersBetween(coarse, fine)) expect(order).toBeGreaterThan(setting.order - 1);
});

test.each(["triangles", "quads"])("Couette flow is within 0.5% on ten %s across", async (generate) => {
  for (const [name, error] of Object.entries(await couetteErrors({ generate }, GPU)))
    expect(error, name).toBeLessThan(0.005);
});

test("Becker's shock has its width", async () => {
  expect(Math.abs((await beckerWidth({ generate: "triangles" }, GPU)) - 1)).toBeLessThan(0.02);
});

test("a slanted shear wave on tetrahedra decays at the exact rate", async () => {
  expect(Math.abs((await shearDecay({ generate: "tets", across: 9, end: 0.1 }, GPU)) - 1)).toBeLessThan(0.03);
});

test("a flat plate has Blasius's friction", async () => {
  const shares = await blasiusFriction({}, GPU);
  expect(shares.length).toBeGreaterThan(10);
  for (const share of shares) expect(Math.abs(share - 1)).toBeLessThan(0.03);
});

// On the prisms, rounding tips some of TENO's choices. CWENO's weights are continuous.
test.each([
  ["mixed", "teno"],
  ["prisms", "cweno"],
  ["prisms", "teno"],
])("the kernels agree with f64 on %s, with %s", async (generate, type) => {
  const input = { ...everyBoundary(generate, 3, 5), scheme: { type, order: 3 } };
  for (const gap of await backendGaps(input)) expect(gap).toBeLessThan(2e-4);
});
