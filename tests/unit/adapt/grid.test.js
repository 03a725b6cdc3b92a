import fc from "fast-check";
import { expect, test } from "vitest";
import { Forest } from "../../../src/adapt/forest.ts";
import { Grid } from "../../../src/adapt/grid.ts";
import { leafProblem } from "../../../src/adapt/leaf-problem.ts";
import { Regridder } from "../../../src/adapt/regrid.ts";
import { tileFaces } from "../../../src/adapt/tile-faces.ts";
import { f64Fitter } from "../../../src/cpu/adapt/operators.ts";
import { sideAreaVector } from "../../../src/mesh/geometry/geometry.ts";
import { blast } from "../../flows/adaptive/cases.js";
import { prepare, seededRandom } from "../../support/solver.js";

const MESHES = [
  { generate: "mixed" },
  { generate: "triangles", periodic: ["x"] },
  { box: undefined, ball: { center: [0.5, 0.5], radius: 0.5 } },
];

test.each(MESHES)("under any flags the leaves tile %j, and each face has its two sides", async (mesh) => {
  const { problem } = await prepare(blast({ ...mesh, h: 1 / 5 }, { adapt: { levels: 4 } }));
  const forest = new Forest(problem);
  const sum = (values) => values.reduce((a, b) => a + b);
  const property = fc.property(fc.integer({ min: 1, max: 1e6 }), (seed) => {
    const random = seededRandom(seed);
    let grid = new Grid(forest, () => false);
    for (let round = 0; round < 5; round++) {
      const flagged = Math.floor(random() * grid.leaves.length);
      const flags = Float32Array.from(grid.leaves, (_, leaf) =>
        leaf === flagged || random() < 0.05 ? 1 : 0.03 * random(),
      );
      grid = new Regridder(problem, Infinity).next(grid, flags, 0);
    }
    expect(Grid.withLevels(forest, grid.levels).cellCount).toBe(grid.cellCount);
    const { mesh: leaves } = leafProblem(grid);
    const { even, jumps } = tileFaces(grid);
    const sideOf = (name) => leaves.cellSideStart[name >> 2] + (name & 3);
    const gap = (names) =>
      Math.hypot(
        ...[0, 1].map((axis) => sum(names.map((name) => sideAreaVector(leaves, sideOf(name))[axis]))),
      );
    expect(sum(leaves.cellVolumes)).toBeCloseTo(sum(problem.mesh.cellVolumes), 12);
    for (let at = 0; at < even.length; at += 2) expect(gap(even.slice(at, at + 2))).toBeLessThan(1e-12);
    for (let at = 0; at < jumps.length; at += 3) expect(gap(jumps.slice(at, at + 3))).toBeLessThan(1e-12);
    expect(leaves.sideTwins.filter((twin, side) => twin < 0 && leaves.rootSides[side] < 0)).toHaveLength(
      jumps.length,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test("below the roots' own scale, a further level needs no further fit", async () => {
  const { problem } = await prepare(blast({ h: 1 }, { adapt: { levels: 7 } }));
  const [forest, fitter] = [new Forest(problem), f64Fitter(problem)];
  const fitsOn = (levels) => {
    for (const { tile } of new Grid(forest, ({ level }) => level < levels).leaves) fitter.of(tile.template);
    return fitter.fitCount;
  };
  expect(fitsOn(6)).toBeLessThan((problem.mesh.cellCount * 4 ** 6) / 8);
  const known = fitter.fitCount;
  expect(fitsOn(7)).toBe(known);
});

test("levels that leave a jump of two are no grid", async () => {
  const forest = new Forest((await prepare(blast())).problem);
  const lonely = new Grid(forest, ({ id, level }) => id === 0 && level < 2);
  expect(Grid.withLevels(forest, lonely.levels)).toBeUndefined();
});
