import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parse, stringify } from "smol-toml";
import { expect, test, vi } from "vitest";
import { run } from "../../../../src/index.ts";
import { readSnapshot } from "../../../../src/node/plot/run-folder.ts";
import { CLOSED_TUBE, hashOf, QUICK, readCsv, results, scratch, tube } from "../../../support/runs.js";
import { latticeParts } from "../../mesh/lattice.js";
import { su2 } from "../../mesh/readers/writers.js";

vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: () => "" }));

const newFolder = scratch();
const cpu = (options) => ({ backend: "cpu", ...options });
const resolved = (out) => parse(readFileSync(join(out, "resolved.toml"), "utf8"));
const lastSnapshot = (out, { solution }) => hashOf(join(out, solution));

const CHANNEL = {
  mesh: {
    generate: "quads",
    box: [
      [0, 1],
      [0, 0.05],
    ],
    h: 0.05,
  },
  equations: { scalars: ["dye"] },
  scheme: { order: 3 },
  time: { end: 0.3, cfl: 0.4, integrator: "ssprk3" },
  initial: { rho: 1, u: 1, p: 0.1, dye: 0 },
  boundary: [
    { on: "xmin", type: "state", rho: 1, u: 1, p: 0.1, dye: 1 },
    { on: "xmax", type: "outflow" },
    { type: "wall" },
  ],
};

test("a resume keeps the overrides, and each snapshot the scheme that made it", async () => {
  const out = newFolder();
  await run("sod", cpu({ out, steps: 9, set: [...QUICK, "scheme.type=cweno", "output.every=0.02"] }));
  expect((await run("sod", cpu({ out, steps: 1, resume: true }))).scheme.type).toBe("cweno");
  const { solution } = await run(out, cpu({ resume: true, set: ["scheme.type=teno"] }));
  const schemeOf = async (file) => (await readSnapshot(join(out, file))).scheme;
  expect(await schemeOf("solution_0000.vtu")).toEqual({ type: "cweno", order: 3 });
  expect(await schemeOf(solution)).toEqual({ type: "teno", order: 3 });
  expect(resolved(out).record.changes).toMatchObject([
    { step: 10, was: ['scheme.type="cweno"'], now: ['scheme.type="teno"'] },
  ]);
  await expect(run(join(out, "resolved.toml"), cpu({ out: newFolder() }))).rejects.toThrow(
    /changed at step 10/,
  );
});

test("a run's folder alone resumes and repeats it, wherever it is moved", async () => {
  const [home, whole, broken, moved, repeat] = Array.from({ length: 5 }, newFolder);
  mkdirSync(home);
  writeFileSync(join(home, "strip.su2"), su2(latticeParts("quad", [12, 1])));
  writeFileSync(join(home, "push.csv"), "t,p\n0,1\n9,4\n");
  const [mesh, scheme] = [{ file: "strip.su2" }, { order: 3 }];
  const boundary = [
    { where: "x < 0.01", type: "reservoir", rho: 2, p: "table('push.csv', t)" },
    { where: "x > 11.9", type: "outflow" },
    { type: "wall" },
  ];
  const write = (name, keys) =>
    writeFileSync(join(home, name), stringify({ mesh, scheme, boundary, ...keys }));
  write("first.toml", { time: { end: 1 }, initial: { rho: "1 + x/9", p: 1 } });
  write("second.toml", { time: { end: 5 }, initial: { from: "first" } });
  await run(join(home, "first.toml"), cpu({ out: join(home, "first") }));
  const set = ["equations.gamma=1.4", "scheme.flux=rusanov"];
  const summary = await run(join(home, "second.toml"), cpu({ out: whole, set }));
  await run(join(home, "second.toml"), cpu({ out: broken, set, steps: 2 }));
  rmSync(home, { recursive: true });
  renameSync(broken, moved);
  await run(moved, cpu({ resume: true }));
  expect(results(moved)).toEqual(results(whole));
  await run(join(moved, "resolved.toml"), cpu({ out: repeat }));
  expect(lastSnapshot(repeat, summary)).toBe(lastSnapshot(whole, summary));
  await run(join(moved, "resolved.toml"), cpu({ out: moved, overwrite: true }));
  expect(results(moved)).toEqual(results(repeat));
});

test("a record does not pass for a whole case when a script gave the mesh", async () => {
  const out = newFolder();
  await run({ ...CLOSED_TUBE, mesh: CHANNEL.mesh }, cpu({ out, mesh: tube(20), steps: 1 }));
  await expect(run(out, cpu({ resume: true }))).rejects.toThrow(/script gave .* its mesh/);
  await expect(run(join(out, "resolved.toml"), cpu({ out: newFolder() }))).rejects.toThrow(/script gave/);
  expect((await run(out, cpu({ resume: true, mesh: tube(20), steps: 1 }))).steps).toBe(2);
});

test("dye that no boundary feeds any longer is carried as sharply as before", async () => {
  const [changed, planned] = [newFolder(), newFolder()];
  await run(CHANNEL, cpu({ out: changed }));
  await run(changed, cpu({ resume: true, set: ["boundary.0.dye=0", "time.end=0.6"] }));
  await run(CHANNEL, cpu({ out: planned, set: ["boundary.0.dye=t < 0.3", "time.end=0.6"] }));
  const [ours, right] = [changed, planned].map((out) => readCsv(join(out, "history.csv")).at(-1).max_dye);
  expect(ours).toBeCloseTo(right, 2);
});

test("averages are never dropped, and those that start anew leave their checkpoint", async () => {
  const out = newFolder();
  const { time } = await run({ ...CHANNEL, output: { "average-from": 0 } }, cpu({ out, steps: 5 }));
  const before = hashOf(join(out, "checkpoint.teno"));
  await expect(run(CHANNEL, cpu({ out, resume: true }))).rejects.toThrow(/holds averages from t = 0, which/);
  await run(out, cpu({ resume: true, set: [`output.average-from=${2 * time}`] }));
  expect(hashOf(join(out, "stopped_at_step_5.teno"))).toBe(before);
});

test("a run with no end in sight is refused, unless a count of steps ends it", async () => {
  const set = ["time.end=1e300"];
  await expect(run(CHANNEL, cpu({ out: newFolder(), set }))).rejects.toThrow(
    /time.end: lies about \de\+30\d steps/,
  );
  expect((await run(CHANNEL, cpu({ out: newFolder(), set, steps: 1 }))).steps).toBe(1);
});

const CHANGES = [
  "boundary.0.dye=0.5",
  "boundary.0.rho=2",
  "boundary.1.type=zero-gradient",
  "output.probes=[[0.2, 0.01]]",
  "output.probes=[[0.2, 0.01], [0.4, 0.01]]",
  "output.probes=",
  "output.forces=ymin",
  "output.average-from=0",
  "output.average-from=0.2",
  "output.average-from=",
  "output.history=2",
  "output.every=0.02",
  "scheme.order=4",
  "time.steady=true",
  "time.end=0.4",
];

/** The hash of each snapshot, and each row of any history with its columns. */
function everything(out) {
  return readdirSync(out).flatMap((file) => {
    if (file.endsWith(".vtu")) return [hashOf(join(out, file))];
    return /^(history|stopped).*csv$/.test(file)
      ? readCsv(join(out, file)).map((row) => JSON.stringify(row))
      : [];
  });
}

test("whatever is changed between stops, no snapshot and no row is lost", async () => {
  const leg = fc.record({ set: fc.subarray(CHANGES, { maxLength: 2 }), steps: fc.nat(4) });
  let resumed = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(leg, { minLength: 5, size: "-1" }), async (legs) => {
      const out = newFolder();
      await run(CHANNEL, cpu({ out, steps: 3 }));
      for (const options of legs) {
        const before = everything(out);
        await run(out, cpu({ resume: true, ...options })).then(
          () => resumed++,
          (error) => expect(error.exitCode, error.message).toBe(2),
        );
        expect(everything(out)).toEqual(expect.arrayContaining(before));
      }
    }),
    { seed: 7, numRuns: 12 },
  );
  expect(resumed).toBeGreaterThan(40);
});
