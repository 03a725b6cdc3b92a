import { expect, test } from "vitest";
import { solve } from "../cases/solve.js";
import { ASKEW, expectRingsFlow, passage, QUADRANT, SECTOR } from "./sectors.js";

const VISCOUS = { equations: { type: "navier-stokes", viscosity: 0.02 }, boundary: [{ type: "no-slip" }] };
const THIRD = { order: 3 };
// In 3D, TENO weighs shear along tangents that do not turn with the mesh, so the ring's own sectors would differ.
const LINEAR = { order: 3, type: "linear" };

test.each([
  [
    "triangles",
    {
      generate: "triangles",
      dimension: 2,
      h: 1 / 7,

      shape: passage(5),
      backend: "cpu",
      tolerance: 1e-9,
    },
  ],
  [
    "mixed cells with friction",
    {
      generate: "mixed",
      dimension: 2,
      h: 1 / 6,
      shape: passage(7),
      scheme: THIRD,
      backend: "gpu",
      tolerance: 1e-4,
      ...VISCOUS,
    },
  ],
  [
    "hexes about a skew axis",
    {
      generate: "hexes",
      dimension: 3,
      h: 1 / 4,
      shape: passage(5),
      stand: ASKEW,
      scheme: LINEAR,
      backend: "gpu",
      tolerance: 1e-4,
    },
  ],
  [
    "tets about a skew axis",
    {
      generate: "tets",
      dimension: 3,
      h: 1 / 3,
      shape: passage(6),
      stand: ASKEW,
      scheme: LINEAR,
      backend: "cpu",
      tolerance: 1e-9,
    },
  ],
  [
    "hexes that touch the axis",
    {
      generate: "hexes",
      dimension: 3,
      h: 1 / 4,
      shape: QUADRANT,
      stand: ASKEW,
      scheme: LINEAR,
      backend: "cpu",
      tolerance: 1e-9,
    },
  ],
])("a sector of %s gives the flow of its ring", (_, options) => expectRingsFlow(options));

test("a wedge one cell thick, periodic along its axis too, holds a vortex as a wide sector does", async () => {
  const errors = [];
  for (const cells of [1, 6]) {
    const box = `mesh.box=[[1,1.5],[0,${cells}/14],[0,1/14]]`;
    const set = [
      "mesh.generate=hexes",
      "mesh.h=1/14",
      box,
      "mesh.map.2=z",
      "mesh.periodic.1=z",
      "scheme.type=linear",
      "time.cfl=0.4",
    ];
    errors.push((await solve(SECTOR, set, "cpu")).errors.rho.l1);
  }
  expect(errors[0]).toBeLessThan(1e-3);
  expect(errors[0] / errors[1]).toBeCloseTo(1, 6);
});

test("a vortex between curved walls converges across curved, rotated sides", async () => {
  const errors = [];
  for (const h of [0.1, 0.05]) {
    const set = [
      `mesh.h=${h}`,
      "mesh.box=[[1,1.5],[0,0.6]]",
      "mesh.map=[x*cos(y + x^2/3), x*sin(y + x^2/3)]",
      "scheme.order=4",
      "scheme.type=linear",
    ];
    errors.push((await solve(SECTOR, set, "cpu")).errors.rho.l1);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.3);
});
