import { join } from "node:path";
import { expect, test } from "vitest";
import { readRun, run } from "../../../src/index.ts";
import { findCell } from "../../support/find-cell.js";
import { integral } from "../../support/flow-measures.js";
import { contents, readCsv, scratch } from "../../support/runs.js";
import { blast, listLeaves, OPEN, outcome } from "./cases.js";

const newFolder = scratch();

test.each([
  ["gpu", blast()],
  ["cpu", OPEN["a far field that lets eddies out"]],
])("a resumed run on the %s ends with the files of an unbroken one", async (backend, given) => {
  const input = {
    ...given,
    time: { end: 0.1 },
    output: { every: 0.05, "average-from": 0.01, probes: [[0.5, 0.3]] },
  };
  const [whole, broken] = [newFolder(), newFolder()];
  await run(input, { backend, out: whole });
  await run(input, { backend, out: broken, steps: 5 });
  await run(input, { backend, out: broken, steps: 3, resume: true });
  await run(input, { backend, out: broken, resume: true });
  expect(contents(broken)).toEqual(contents(whole));
  await expect(run({ ...input, adapt: undefined }, { backend, out: broken, resume: true })).rejects.toThrow(
    /a mesh that adapts/,
  );
});

test("snapshots hold the leaves, and another run starts from them with their mass", async () => {
  const out = newFolder();
  const summary = await run(blast({ h: 1 / 14 }, { time: { end: 0.02 } }), { backend: "cpu", out });
  const { mesh, fields } = await (await readRun(out)).snapshot();
  const cells = listLeaves(mesh, fields);
  const row = readCsv(join(out, "history.csv")).at(-1);
  expect([mesh.cellCount, row.cells]).toEqual([summary.cells, summary.cells]);
  expect(new Set(fields.level)).toEqual(new Set([0, 1, 2]));
  expect(integral(cells, () => 1)).toBeCloseTo(1, 12);
  expect(integral(cells, ({ density }) => density)).toBeCloseTo(row.mass, 12);
  for (const adapt of [undefined, { levels: 1 }]) {
    const { first } = await outcome(
      blast({ generate: "quads" }, { adapt, initial: { from: out } }),
      { backend: "cpu" },
      0,
    );
    expect(first.mass).toBeCloseTo(row.mass, 10);
  }
});

test.each(["gpu", "cpu"])("probes, forces and averages follow the leaves on the %s", async (backend) => {
  const input = blast(
    {},
    {
      adapt: { levels: 2, threshold: 0, where: "abs(y - 5*t) < 0.15 && x < 0.3" },
      time: { end: 0.1 },
      initial: { rho: "1 + x + 2*y", p: 3 },
      output: { probes: [[0.11, 0.52]], forces: "xmin", "average-from": 0 },
    },
  );
  const { last, cells, mesh } = await outcome(input, { backend });
  const holder = cells[findCell({ ...mesh, cellShapes: new Uint8Array(mesh.cellCount) }, [0.11, 0.52])];
  expect(holder.level).toBe(2);
  expect(last.probe1_density).toBeCloseTo(holder.density, 5);
  expect(last.force_xmin_x).toBeCloseTo(-3, 4);
  expect(integral(cells, (cell) => cell["density-mean"])).toBeCloseTo(2.5, 5);
});
