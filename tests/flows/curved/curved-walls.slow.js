import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { STUDIES } from "../../../src/verify/studies.ts";
import { scratch } from "../../support/runs.js";
import { cylinder } from "./curved-flows.js";

const newFolder = scratch();

async function solveAnnulus(size, curved) {
  const mesh = { file: join(import.meta.dirname, `annulus-${size}.msh.gz`), curved };
  const input = { ...STUDIES["curved-wall"].input, mesh };
  const { cells, errors } = await run(input, { out: newFolder(), backend: "gpu" });
  return { cells, error: errors.rho.l2 };
}

test("between circular walls, TENO5 converges faster than order 3.5 on Gmsh's cubic triangles", async () => {
  const runs = [];
  for (const size of [10, 14, 20]) runs.push(await solveAnnulus(size, true));
  for (const [i, fine] of runs.slice(1).entries())
    expect((2 * Math.log(runs[i].error / fine.error)) / Math.log(fine.cells / runs[i].cells)).toBeGreaterThan(
      3.5,
    );
  // On meshes this coarse, straight faces reach that order too.
  expect(runs.at(-1).error).toBeLessThan(0.75 * (await solveAnnulus(20, false)).error);
});

const settled = new Map();

/** Each cylinder runs once, for the tests that pass and those that do not yet. */
async function forceOn(shape, around, order) {
  const key = `${shape} ${order}`;
  if (!settled.has(key))
    settled.set(key, await run(cylinder(shape, around, order), { out: newFolder(), backend: "gpu" }));
  const { status, forces } = settled.get(key);
  return { status, drag: Math.abs(forces.xmin[0]), lift: Math.abs(forces.xmin[1]) };
}

test("inviscid flow round a cylinder of quadrilaterals settles with no lift, and with less drag at a higher order", async () => {
  const [third, fifth] = [await forceOn("quads", 58, 3), await forceOn("quads", 58, 5)];
  expect([third.status, fifth.status]).toEqual(["finished", "finished"]);
  expect(Math.max(third.lift, fifth.lift)).toBeLessThan(0.05);
  expect(fifth.drag).toBeLessThan(0.5 * third.drag);
});

// The drags are 0.02 to 0.06. Only the scheme's error sets the circulation, and on triangles the lift passes 1.
test.fails.each([
  ["quads", 58, 3],
  ["quads", 58, 5],
  ["triangles", 38, 3],
])("a cylinder of %s, %i around, has no force at order %i", async (...mesh) => {
  const { drag, lift } = await forceOn(...mesh);
  expect(drag).toBeLessThan(0.01);
  expect(lift).toBeLessThan(0.05);
});
