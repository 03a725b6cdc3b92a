import { expect, test } from "vitest";
import { prepare } from "../../support/solver.js";
import { expectRingsFlow, QUADRANT, SECTOR } from "./sectors.js";

test("a quadrant round its corner gives the flow of the whole square", () =>
  expectRingsFlow({
    generate: "triangles",
    dimension: 2,
    h: 1 / 4,
    shape: QUADRANT,
    scheme: { order: 3 },
    backend: "cpu",
    tolerance: 1e-10,
  }));

test.each([
  [120, "y"],
  [120.06, "1.0005*y"],
  [180, "1.5*y"],
  [-50, "-5*y/12"],
  [300, "2.5*y"],
])("a rotation of %d° is found from the sides alone", async (degrees, angle) => {
  const set = [`mesh.map=[7 + x*cos(${angle}), x*sin(${angle}) - 3]`];
  const [{ matrix, shift }] = (await prepare(SECTOR, { set })).problem.mesh.transforms.filter(Boolean);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  const expected = [cos, -sin, 0, 7 - 7 * cos - 3 * sin, -3 - 7 * sin + 3 * cos, 0];
  expect([...matrix[0], ...shift]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

test("a body of revolution cannot have rotated sides", () =>
  expect(prepare(SECTOR, { set: ["equations.axisymmetric=true"] })).rejects.toThrow(
    /periodic along x alone/,
  ));

test("rotated sides that do not match are refused, with the angle and the place", async () => {
  const set = ["define.r=x + 0.3*y*(x - 1)*(1.5 - x)", "mesh.map=[r*cos(y), r*sin(y)]"];
  await expect(prepare(SECTOR, { set })).rejects.toThrow(
    /if they differ by a rotation of 120°: the face at \(1\.\d+, 0\)/,
  );
});
