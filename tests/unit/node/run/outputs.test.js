import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, run } from "../../../../src/index.ts";
import { surfaceFiles } from "../../../../src/node/run/file-names.ts";
import { parsePvd } from "../../../../src/output/pvd.ts";
import { Schedule } from "../../../../src/simulation/stepping/schedule.ts";
import {
  CLOSED_TUBE,
  contents,
  QUICK,
  readCsv,
  readSummary,
  results,
  STEADY_TUBE,
  scratch,
  tube,
} from "../../../support/runs.js";

const newFolder = scratch();
const onTube = (options) => ({ mesh: tube(20), backend: "cpu", ...options });

test("totals, probes, forces and surfaces are in the case's units", async () => {
  const out = newFolder();
  const output = { every: 0.003, history: 1, probes: [[7, 0.1]], forces: ["left", "right"], surface: "left" };
  const mesh = tube(20);
  mesh.nodes = mesh.nodes.map((node) => node.map((x) => 8 * x));
  const input = { ...CLOSED_TUBE, initial: { rho: "x < 4 ? 2 : 0.25", u: 5, p: "x < 4 ? 300 : 30" }, output };
  const summary = await run({ ...input, time: { end: 0.01 } }, onTube({ out, mesh }));
  expect(summary).toEqual(readSummary(out));
  expect(summary).toMatchObject({ status: "finished", time: 0.01, cells: 20, solution: "solution_0004.vtu" });
  const series = parsePvd(readFileSync(join(out, "solution.pvd"), "utf8"));
  expect(series.map(({ time }) => time)).toEqual([0, 0.003, 0.006, 0.009, 0.01]);

  const rows = readCsv(join(out, "history.csv"));
  expect(rows.map(({ step }) => step)).toEqual([...Array(summary.steps + 1).keys()]);
  const [height, half] = [0.4, 1.6];
  const kinetic = 0.5 * 2.25 * 25 * half;
  const first = {
    mass: 2.25 * half,
    energy: (330 / 0.4) * half + kinetic,
    kinetic_energy: kinetic,
    min_density: 0.25,
    min_pressure: 30,
    probe1_density: 0.25,
    probe1_u: 5,
    probe1_pressure: 30,
    force_left_x: -300 * height,
    force_right_x: 30 * height,
    force_right_y: 0,
  };
  for (const [name, value] of Object.entries(first)) expect(rows[0][name], name).toBeCloseTo(value, 8);
  expect(rows.at(-1).energy).toBeCloseTo(first.energy, 8);
  expect(rows[2].dt).toBeCloseTo(rows[2].time - rows[1].time, 14);

  const [face] = readCsv(join(out, summary.surfaces.left));
  expect(face).toMatchObject({ x: 0, y: 0.2, area: height, nx: -1, ny: 0 });
  expect(summary.forces.left[0]).toBeCloseTo(-face.pressure * height, 10);
});

test("a steady run stops at its tolerance, or warns, and resumes to the same files", async () => {
  const [whole, broken] = [newFolder(), newFolder()];
  const input = { ...STEADY_TUBE, output: { probes: [[0.99, 0.01]] } };
  const summary = await run(input, onTube({ out: whole }));
  expect(summary).toMatchObject({ status: "finished", time: 0, solution: "solution_0000.vtu" });
  const rows = readCsv(join(whole, "history.csv"));
  expect(rows.at(-1).residual).toBeLessThanOrEqual(1e-6);
  expect(rows.at(-2).residual).toBeGreaterThan(1e-6);
  expect(rows.at(-1).probe1_density).toBeCloseTo(2, 4);

  const short = await run(input, onTube({ out: broken, set: ["time.steps=23"] }));
  expect(short).toMatchObject({ status: "stopped", steps: 23 });
  expect(short.unsettled).toMatch(/Not converged after 23 steps/);
  const idle = await run(input, onTube({ out: broken, resume: true, steps: 0 }));
  expect(idle).toMatchObject({ status: "stopped", residual: short.residual });
  for (let again = 0; again < 2; again++) {
    expect((await run(input, onTube({ out: broken, resume: true, set: ["time.steps=2000"] }))).residual).toBe(
      summary.residual,
    );
    expect(results(broken)).toEqual(results(whole));
  }
});

test("an earlier run is refused, survives bad input, and is replaced without touching other files", async () => {
  const out = newFolder();
  const input = { ...CLOSED_TUBE, time: { end: 0.002 } };
  await run({ ...input, output: { every: 0.001, surface: "left" } }, onTube({ out }));
  const others = ["notes.txt", "solution_best.vtu", "surface_experiment.csv"];
  for (const file of others) writeFileSync(join(out, file), "mine");
  const before = contents(out);
  await expect(run(input, onTube({ out }))).rejects.toThrow(/`resume: true`.*`overwrite: true`.*`out`/);
  await expect(run(input, onTube({ out, overwrite: true, set: ["initial.p=-1"] }))).rejects.toThrow(
    InputError,
  );
  await expect(
    run(input, onTube({ out, overwrite: true, backend: "gpu", adapter: "no such" })),
  ).rejects.toMatchObject({ exitCode: 4 });
  expect(contents(out)).toEqual(before);
  await run(input, onTube({ out, overwrite: true }));
  const ours = [
    "checkpoint.teno",
    "density.png",
    "history.csv",
    "resolved.toml",
    "solution.pvd",
    "solution_0000.vtu",
    "summary.json",
  ];
  expect(readdirSync(out).sort()).toEqual([...ours, ...others].sort());
});

test("bad input leaves no folder, and a file in the folder's place is bad input", async () => {
  const out = newFolder();
  await expect(run("sod", { out, set: [...QUICK, "initial.p=0"] })).rejects.toThrow(InputError);
  await expect(run("sod", { out, resume: true })).rejects.toThrow(/no checkpoint/);
  expect(existsSync(out)).toBe(false);
  mkdirSync(out);
  writeFileSync(join(out, "file"), "");
  await expect(run("sod", { out: join(out, "file") })).rejects.toThrow(InputError);
});

test("a schedule visits each snapshot once, whichever time it is asked from", () => {
  const unit = fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true });
  fc.assert(
    fc.property(
      fc.double({ min: 1e-9, max: 1e9, noNaN: true }),
      fc.integer({ min: 1, max: 40 }),
      unit,
      (end, count, share) => {
        const schedule = new Schedule({ time: { end }, output: { every: end / count } }, 100);
        let visits = 0;
        for (let time = 0; time < end; visits++) {
          const next = schedule.nextSnapshotTime(time);
          const between = time + share * (next - time);
          if (between < next) expect(schedule.nextSnapshotTime(between)).toBe(next);
          expect(schedule.isSnapshotTime(between)).toBe(between === time || between === next);
          time = next;
        }
        expect(visits).toBe(count);
      },
    ),
    { seed: 7 },
  );
});

test.each([
  [1000, true, 600],
  [500_000, false, 600],
  [500_000, true, 380],
])(
  "the default history on %i cells, steady: %s, has %i rows in a million steps",
  (cells, steady, expected) => {
    const schedule = new Schedule({ time: { end: 1, steady, method: "explicit" }, output: {} }, cells);
    let rows = 0;
    for (let step = 0; step < 1e6; step = schedule.nextRowStep(step), rows++) {
      expect(schedule.isRowStep(step) && !schedule.isRowStep(step + 9)).toBe(true);
    }
    expect(Math.abs(rows - expected)).toBeLessThan(5);
  },
);

test("surface files stay in the folder and apart, whatever the boundaries are called", () => {
  expect([...surfaceFiles(["../a b", "Wall", "wall", "Flügel"]).values()]).toEqual([
    "surface____a_b.csv",
    "surface_Wall.csv",
    "surface_wall_2.csv",
    "surface_Flügel.csv",
  ]);
});
