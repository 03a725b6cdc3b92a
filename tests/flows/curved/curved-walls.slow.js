import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { STUDIES } from "../../../src/verify/studies.ts";
import { readCsv, scratch } from "../../support/runs.js";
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

async function expectSettledCylinder(shape, around, order, maxDrag) {
  const out = newFolder();
  const { residual } = await run(cylinder(shape, around, order), { out, backend: "gpu" });
  const { force_xmin_x: drag, force_xmin_y: lift } = readCsv(join(out, "history.csv")).at(-1);
  console.log("CYL", shape, order, residual, drag, lift);
  expect(residual).toBeLessThan(1e-4);
  expect(Math.abs(drag)).toBeLessThan(maxDrag);
  expect(Math.abs(lift)).toBeLessThan(0.05);
}

test.each([
  ["quads", 58, 3, 0.03],
  ["quads", 58, 5, 0.01],
  ["triangles", 38, 3, 0.01],
])(
  "inviscid flow round a cylinder of %s, %i around, settles at order %i with a drag under %d",
  expectSettledCylinder,
);
