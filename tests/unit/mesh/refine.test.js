import { join } from "node:path";
import { expect, test } from "vitest";
import { sharedRecords } from "../../../src/gpu/operators/shared-records.ts";
import { Simulation } from "../../../src/index.ts";
import { buildRefinedMesh } from "../../../src/mesh/refine/index.ts";
import { prepare, seededRandom, shaken, unitBox } from "../../support/solver.js";
import { lattice } from "./lattice.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const openSides = ({ sideTwins }) => sideTwins.filter((twin) => twin < 0).length;
const still = (mesh) => ({
  mesh,
  scheme: { order: 3 },
  time: { end: 1 },
  initial: { rho: 1, p: 1 },
  boundary: [{ type: "wall" }],
});
const meshOf = async (mesh) => (await prepare(still(mesh))).problem.mesh;

test.each([
  ["tri", 2, 4],
  ["quad", 2, 4],
  ["tet", 3, 8],
  ["hex", 3, 8],
  ["prism", 3, 8],
  ["pyramid", 3, 10],
])(
  "the children of shaken %s cells fill each parent, meet face to face, and keep the boundaries' names",
  (shape, dimension, children) => {
    const raw = shaken(
      lattice(shape, [3, 3, 3], (point) => point.map((x) => x / 3)),
      0.04,
    );
    const [coarse, fine, finer] = [0, 1, 2].map((times) => buildRefinedMesh(raw, times, {}));
    expect(fine.cellCount).toBe(children * coarse.cellCount);
    coarse.cellVolumes.forEach((volume, cell) => {
      expect(sum(fine.cellVolumes.subarray(children * cell, children * (cell + 1))) / volume).toBeCloseTo(
        1,
        12,
      );
    });
    const parts = 4 ** (dimension - 1);
    expect(openSides(finer)).toBe(parts * openSides(coarse));
    for (const [name, sides] of coarse.boundaries)
      expect(finer.boundaries.get(name)).toHaveLength(parts * sides.length);
  },
);

test("tetrahedra get no flatter from the second level on", () => {
  const random = seededRandom(5);
  const raw = lattice("tet", [1, 1, 1], (point) => point.map((x) => x + 0.3 * random()));
  const thinnest = (times) => Math.min(...buildRefinedMesh(raw, times, {}).cellDiameters) * 2 ** times;
  expect(thinnest(3)).toBeGreaterThan(0.95 * thinnest(1));
});

test.each([
  ["triangles", 2, Math.PI, 1e-8],
  ["mixed", 2, Math.PI, 1e-8],
  ["tets", 3, (4 * Math.PI) / 3, 1e-3],
])(
  "new nodes of a ball of %s lie on its surface, and it keeps its volume",
  async (generate, dimension, volume, tolerance) => {
    const ball = { center: Array(dimension).fill(0), radius: 1 };
    const mesh = await meshOf({
      generate,
      ball,
      h: 0.45,
      refine: 4 - dimension,
    });
    const { nodes, cellVolumes, curves } = mesh;
    const radii = Array.from({ length: nodes.length / dimension }, (_, node) =>
      Math.hypot(...nodes.subarray(dimension * node, dimension * (node + 1))),
    );
    // The midpoint of a straight edge would lie 0.025 inside.
    expect(radii.filter((radius) => radius > 0.96 && Math.abs(radius - 1) > tolerance)).toEqual([]);
    expect(Math.abs(sum(cellVolumes) / volume - 1)).toBeLessThan(tolerance);
    if (dimension === 2) expect(sum(curves.cells)).toBeLessThanOrEqual(openSides(mesh));
  },
);

test("thin layers on a curved wall stay curved and untangled", async () => {
  const ring = {
    generate: "quads",
    box: [
      [0, 1],
      [0, 3],
    ],
    h: 0.25,
    map: ["(1 + x/500)*cos(y)", "(1 + x/500)*sin(y)"],
  };
  const [coarse, fine] = [await meshOf(ring), await meshOf({ ...ring, refine: 2 })];
  expect(sum(fine.cellVolumes) / (1.5 * (1.002 ** 2 - 1))).toBeCloseTo(1, 6);
  expect(Math.min(...fine.cellVolumes) / Math.min(...coarse.cellVolumes)).toBeCloseTo(1 / 16, 3);
});

test("one key makes a convergence study on a periodic mesh", async () => {
  const errors = [];
  for (const refine of [1, 2]) {
    const simulation = await Simulation.create(
      {
        mesh: { generate: "triangles", box: unitBox(2), h: 1 / 6, periodic: ["x", "y"], refine },
        equations: { type: "advection", velocity: [1, 0.5] },
        scheme: { type: "linear" },
        time: { end: 0.1 },
        initial: { q: "sin(2*pi*(x + y))" },
        exact: { q: "sin(2*pi*(x + y - 1.5*t))" },
      },
      { backend: "cpu" },
    );
    await simulation.advance();
    errors.push((await simulation.errors()).q.l2);
    await simulation.dispose();
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(4.2);
});

test("a Gmsh file's split cells share their operators", async () => {
  const file = join(import.meta.dirname, "../../flows/curved/annulus-10.msh.gz");
  const { problem } = await prepare(still({ file, refine: 4 }));
  const { classOf, classes } = sharedRecords(problem);
  expect(classes.length + classOf.filter((index) => index < 0).length).toBeLessThan(
    0.6 * problem.mesh.cellCount,
  );
});

test("too many levels are refused at once", async () => {
  await expect(meshOf({ generate: "hexes", box: unitBox(3), h: 0.25, refine: 8 })).rejects.toThrow(
    /mesh.refine = 8 would give about 1.1e\+9 cells/,
  );
});
