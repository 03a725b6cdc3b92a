import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { STUDIES } from "../../src/verify/studies.ts";
import { readCsv, scratch } from "../support/runs.js";
import { cylinder } from "./curved-flows.js";

const newFolder = scratch();

test("between circular walls, TENO5 converges faster than order 3.5 on Gmsh's cubic triangles", async () => {
  const runs = [];
  for (const size of [10, 14, 20]) {
    const mesh = { file: join(import.meta.dirname, `annulus-${size}.msh.gz`) };
    const input = { ...STUDIES["curved-wall"].input, mesh };
    const { cells, errors } = await run(input, { out: newFolder(), backend: "gpu" });
    runs.push({ cells, error: Object.values(errors)[0].l2 });
  }
  for (const [i, fine] of runs.slice(1).entries())
    expect((2 * Math.log(runs[i].error / fine.error)) / Math.log(fine.cells / runs[i].cells)).toBeGreaterThan(
      3.5,
    );
});

test.each([
  [3, 0.03],
  [5, 0.015],
])("at order %i, inviscid flow round a cylinder settles with a drag under %d", async (order, mostDrag) => {
  const out = newFolder();
  const { residual } = await run(cylinder("quads", 58, order), { out, backend: "gpu" });
  const { force_xmin_x: drag, force_xmin_y: lift } = readCsv(join(out, "history.csv")).at(-1);
  expect(residual).toBeLessThan(1e-4);
  expect(Math.abs(drag)).toBeLessThan(mostDrag);
  expect(Math.abs(lift)).toBeLessThan(0.05);
});
