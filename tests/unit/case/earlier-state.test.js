import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Faults } from "../../../src/case/parse/faults.ts";
import { prepareOnMesh } from "../../../src/case/prepare/prepare.ts";
import { toFields } from "../../../src/case/prepare/units.ts";
import { Simulation } from "../../../src/core.ts";
import { run } from "../../../src/index.ts";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { loadCase } from "../../../src/node/case/case-file.ts";
import { CLOSED_TUBE, contents, readCsv, scratch, tube } from "../../support/runs.js";
import { largestDifference, shaken, unitBox } from "../../support/solver.js";

vi.mock("../../../src/node/plot/raster.ts", () => ({ fieldPicture: () => "" }));

const BLAST = { rho: "x + y < 0.8 ? 8 : 0.1", u: "y < 0.4 ? 30 : 0", p: "x < 0.3 ? 1000 : 0.01" };
const SMOOTH = { rho: "2 + sin(3*x + 2*y)", u: 1, p: 1 };
const box = (generate, dimension, h) => generateMesh({ generate, box: unitBox(dimension), h });
const DISC = { generate: "triangles", ball: { center: [0, 0], radius: 1 } };
const disc = (h) => ({ ...generateMesh({ ...DISC, h }), displacements: [] });

async function start(raw, initial, earlier, type = "wall", equations = {}) {
  const checked = await loadCase({ time: { end: 1 }, equations, initial, boundary: [{ type }] });
  const mesh = buildMesh(raw);
  const { problem, initialState, notices } = prepareOnMesh(
    checked,
    { mesh, groupNames: [] },
    new Faults("case"),
    earlier,
  );
  return { file: "old.vtu", mesh: problem.mesh, fields: toFields(problem, initialState), notices };
}

const restart = (raw, earlier, initial = {}, type = "wall") =>
  start(raw, { from: "old", ...initial }, earlier, type);

function totals({ mesh, fields: { density, velocity, pressure } }) {
  const energy = (cell) =>
    pressure[cell] / 0.4 +
    (density[cell] * Math.hypot(...velocity.subarray(3 * cell, 3 * cell + 3)) ** 2) / 2;
  return [(cell) => density[cell], (cell) => density[cell] * velocity[3 * cell], energy].map((amount) =>
    mesh.cellVolumes.reduce(
      (sum, volume, cell) => sum + volume * (mesh.radii?.[cell] ?? 1) * amount(cell),
      0,
    ),
  );
}

function expectSameTotals(after, before) {
  const old = totals(before);
  expect(totals(after).map((total, i) => total / old[i])).toEqual(old.map(() => expect.closeTo(1, 12)));
}

test.each([
  ["triangles to finer mixed cells", box("triangles", 2, 1 / 5), box("mixed", 2, 1 / 12)],
  ["quads to coarser triangles", shaken(box("quads", 2, 1 / 14), 0.025), box("triangles", 2, 1 / 3)],
  ["tets to warped hexes", box("tets", 3, 1 / 2), shaken(box("hexes", 3, 1 / 4), 0.05)],
  ["warped hexes to prisms", shaken(box("hexes", 3, 1 / 3), 0.06), box("prisms", 3, 1 / 4)],
])("from %s, a blast keeps its totals and its range", async (_, from, to) => {
  const before = await start(from, BLAST);
  const after = await restart(to, before, {}, "outflow");
  expectSameTotals(after, before);
  expect(after.notices).toEqual([]);
  expect(Math.max(...after.fields.density)).toBeLessThan(8.01);
  expect(Math.min(...after.fields.density)).toBeGreaterThan(0.099);
  expect(Math.min(...after.fields.pressure)).toBeGreaterThan(0.009);
});

test.each([
  ["triangles", "quads", 2, 1 / 6],
  ["hexes", "prisms", 3, 1 / 3],
])(
  "from %s to %s, smooth flow is carried to second order, with its pressure even",
  async (from, to, dimension, h) => {
    const errors = [];
    for (const size of [h, h / 2]) {
      const target = box(to, dimension, 0.7 * size);
      const { fields } = await restart(target, await start(box(from, dimension, size), SMOOTH));
      const exact = (await start(target, SMOOTH)).fields;
      errors.push(
        fields.density.reduce((sum, rho, cell) => sum + Math.abs(rho - exact.density[cell]), 0) /
          exact.density.length,
      );
      expect(largestDifference(fields.pressure, exact.pressure)).toBeLessThan(1e-9);
    }
    expect(errors[0] / errors[1]).toBeGreaterThan(3);
  },
);

test("about an axis, it is the totals of the whole revolution that are kept", async () => {
  const options = ["outflow", { axisymmetric: true }];
  const before = await start(box("triangles", 2, 1 / 9), BLAST, undefined, ...options);
  const after = await start(box("quads", 2, 1 / 2), { from: "old" }, before, ...options);
  expectSameTotals(after, before);
  // The jump cuts a triangle of area 0.02, at a radius of 1.3/3, off the first cell.
  const exact = await start(box("quads", 2, 1 / 16), { rho: BLAST.rho, p: 1 }, undefined, ...options);
  const coarse = await start(box("quads", 2, 1 / 2), { from: "old" }, exact, ...options);
  expect(Math.max(...coarse.fields.density)).toBeCloseTo(0.1 + 7.9 * (1 - (0.02 * (1.3 / 3)) / 0.0625), 1);
});

test("a finer polygon keeps the totals if it is closed, and the state if it is open", async () => {
  const before = await start(disc(0.4), SMOOTH);
  expectSameTotals(await restart(disc(0.1), before), before);
  const open = await restart(disc(0.1), before, {}, "outflow");
  expect(open.notices).toEqual([expect.stringMatching(/mass and energy differ/)]);
  expect(Math.max(...open.fields.pressure.map((p) => Math.abs(p - 1)))).toBeLessThan(1e-9);
});

test("cells outside the earlier mesh take the other keys, and what cannot be carried is refused", async () => {
  const before = await start(box("quads", 2, 1 / 4), { rho: 2, p: 1 });
  const wide = (from) =>
    generateMesh({
      generate: "quads",
      box: [
        [from, 4],
        [0, 1],
      ],
      h: 0.5,
    });
  const { fields, notices } = await restart(wide(0), before, { rho: 5, p: 1 });
  expect([...fields.density].sort()).toEqual([...Array(4).fill(2), ...Array(12).fill(5)]);
  expect(notices[0]).toMatch(/12 cells lie outside/);
  await expect(restart(wide(0), before)).rejects.toThrow(/initial.from: 12 cells .* or give the other keys/);
  await expect(restart(wide(2), before, { rho: 5, p: 1 })).rejects.toThrow(/in the same units/);
  await expect(restart(box("hexes", 3, 1), before)).rejects.toThrow(/is 2D, and this mesh 3D/);
  await expect(restart(box("quads", 2, 1), before, {}, "farfield")).rejects.toThrow(/has no values/);
  await expect(restart(wide(0), { ...before, fields: { q: before.fields.density } })).rejects.toThrow(
    /no valid density/,
  );
});

const newFolder = scratch();

test("scalars are carried with their totals and bounds, and a new one comes from its key", async () => {
  const [coarse, fine] = [newFolder(), newFolder()];
  const input = {
    ...CLOSED_TUBE,
    mesh: { generate: "triangles", box: unitBox(2), h: 0.2 },
    equations: { scalars: ["dye"] },
    initial: { rho: "1 + 9*x*y", p: 1, dye: "x + y < 0.9" },
  };
  await run(input, { backend: "cpu", steps: 0, out: coarse });
  const set = [
    "mesh.h=0.1",
    `initial.from=${coarse}`,
    "equations.scalars=[ink,dye]",
    "initial.ink=3",
    "initial.dye=7",
  ];
  await run(input, { backend: "cpu", steps: 0, out: fine, set });
  const [[before], [after]] = [coarse, fine].map((out) => readCsv(join(out, "history.csv")));
  expect(after).toMatchObject({
    total_dye: expect.closeTo(before.total_dye, 12),
    min_dye: expect.closeTo(0, 5),
    max_dye: expect.closeTo(1, 5),
    total_ink: expect.closeTo(3 * before.mass, 12),
  });
});

test("a disc with curved cells keeps its mass, and its pressure", async () => {
  const [coarse, fine] = [newFolder(), newFolder()];
  const input = { ...CLOSED_TUBE, mesh: { ...DISC, h: 0.5 }, initial: { rho: "2 + x", p: 1 } };
  await run(input, { backend: "cpu", steps: 0, out: coarse });
  await run(input, { backend: "cpu", steps: 0, out: fine, set: ["mesh.h=0.3", `initial.from=${coarse}`] });
  const [{ mass }] = readCsv(join(coarse, "history.csv"));
  expect(readCsv(join(fine, "history.csv"))).toMatchObject([
    { mass: expect.closeTo(mass, 12), min_pressure: expect.closeTo(1, 3) },
  ]);
});

test("a run starts from another's folder or bytes, and resumes with or without it", async () => {
  const [coarse, whole, broken, orphan] = [newFolder(), newFolder(), newFolder(), newFolder()];
  const input = { ...CLOSED_TUBE, time: { end: 0.004, cfl: 0.4 } };
  const onMesh = (h) => ({
    mesh: {
      generate: "quads",
      box: [
        [0, 1],
        [0, 0.1],
      ],
      h,
    },
  });
  const next = { ...input, ...onMesh(0.05), initial: { from: coarse } };
  const rows = (out) => readCsv(join(out, "history.csv"));
  const { solution } = await run(input, { backend: "cpu", mesh: tube(10), out: coarse });
  await run(next, { backend: "cpu", out: whole });
  const { mass, energy } = rows(coarse).at(-1);
  expect(rows(whole)[0]).toMatchObject({
    time: 0,
    mass: expect.closeTo(mass, 12),
    energy: expect.closeTo(energy, 10),
  });
  await run(next, { backend: "cpu", out: broken, steps: 2 });
  cpSync(broken, orphan, { recursive: true });
  await run(next, { backend: "cpu", out: broken, resume: true });
  expect(contents(broken)).toEqual(contents(whole));

  await expect(Simulation.create(next)).rejects.toThrow(/initial.from: .* option files/);
  const simulation = await Simulation.create(next, {
    backend: "cpu",
    files: { [coarse]: readFileSync(join(coarse, solution)) },
  });
  expect(rows(whole)[0]).toMatchObject(await simulation.measure());

  rmSync(join(coarse, "summary.json"));
  await expect(run(next, { out: newFolder() })).rejects.toThrow(/was killed/);
  rmSync(coarse, { recursive: true });
  await expect(run(next, { out: newFolder() })).rejects.toThrow(/initial.from: .* does not exist/);
  await run(next, { backend: "cpu", out: orphan, resume: true });
  expect(rows(orphan).at(-1).kinetic_energy / rows(whole).at(-1).kinetic_energy).toBeCloseTo(1, 3);
});
