import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { LAUNCHERS, launcher, Workplace } from "../../../support/launchers.js";
import { contents, QUICK, readSummary, sets } from "../../../support/runs.js";

const place = new Workplace();
afterAll(() => place.remove());
let count = 0;
const newFolder = () => join(place.folder, `run ${count++}`);

const SOD = ["sod", "--backend", "cpu", ...sets(QUICK)];
const ENDLESS = [...SOD, "--set", "time.end=1e4"];
/** Leaves each rank's process number in a file. */
const NOTE_PID = ["sh", "-c", 'echo $$ > "pid-$OMPI_COMM_WORLD_RANK$PMI_RANK"; exec "$@"', "sh"];
const pidOf = (rank) => Number(readFileSync(join(place.folder, `pid-${rank}`), "utf8"));
const errorLines = (stderr) => stderr.split("\n").filter((line) => line.startsWith("error:"));

function launch(prefix, args, out, variables) {
  const job = place.start([...prefix, ...place.teno, "run", ...args, "--out", out, "--json"], variables);
  onTestFinished(() => job.child.kill());
  return job;
}

async function succeed(...inputs) {
  const { code, stdout, stderr } = await launch(...inputs).ended;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

const CASES = [
  [
    "khi",
    ["mesh.h=1/24", "output.probes=[[0.1, 0.2]]", "output.average-from=0.005"],
    ["openmpi", "mpich", "openmpi"],
  ],
  ["dmr", ["mesh.h=1/12", 'output.forces=["ymin"]'], ["mpich", "openmpi", "mpich"]],
  ["explosion-3d", ["mesh.h=0.25"], ["mpich", "openmpi", "openmpi"]],
];

test.each(CASES)("%s on 2, 3 and 4 ranks writes one device's files", async (name, set, launchers) => {
  const args = [
    name,
    "--backend",
    "gpu",
    "--steps",
    "6",
    ...sets([...set, "scheme.order=3", "output.history=2"]),
  ];
  const single = newFolder();
  const { forces } = await succeed([], args, single);
  for (const [index, mpi] of launchers.entries()) {
    const [out, ranks] = [newFolder(), index + 2];
    const method = ranks === 3 ? "hilbert" : "metis";
    const summary = await succeed(launcher(mpi, ranks), args, out, ranks === 3 ? { TENO_METIS: "off" } : {});
    expect(summary).toMatchObject({ ranks, steps: 6, partition: { method } });
    expect(summary.forces).toEqual(forces);
    expect(contents(out)).toEqual(contents(single));
  }
});

test("a checkpoint resumes on any number of ranks", async () => {
  const [single, out] = [newFolder(), newFolder()];
  await succeed([], [...SOD, "--steps", "5"], single);
  await succeed([], [...SOD, "--steps", "5", "--resume"], single);
  await succeed(launcher("openmpi", 2), [...SOD, "--steps", "5"], out);
  const summary = await succeed(launcher("mpich", 3), [...SOD, "--steps", "5", "--resume"], out);
  expect(summary).toMatchObject({ ranks: 3, resumedFrom: 5, steps: 10 });
  expect(contents(out)).toEqual(contents(single));
});

const DIFFUSER = `
mesh = { generate = "triangles", box = [[1, 1.5], [0, 0.7]], h = 0.1, map = ["x*cos(y)", "x*sin(y)"], periodic = [["ymin", "ymax"]] }
equations = { scalars = ["dye"] }
scheme = { order = 3 }
time = { end = 1, cfl = 0.4 }
initial = { rho = 1, p = 1 }
boundary = [
  { on = "xmin", type = "reservoir", rho = 1.5, p = 'table("tank.csv", t)', dye = 1, direction = ["x - y", "x + y", 0] },
  { type = "pressure-outlet", p = 1 },
]
output = { average-from = 0.02, history = 2 }`;
const SOLID = [
  "mesh.generate=prisms",
  "mesh.box=[[1,1.5],[0,0.7],[0,0.3]]",
  "mesh.map.2=z",
  "mesh.periodic.1=z",
];

test.each([
  ["2D", "gpu", []],
  ["3D", "cpu", SOLID],
])(
  "a %s sector, fed by a table and started from a coarser run, averages the same on ranks",
  async (_, backend, set) => {
    const [coarse, single, out] = [newFolder(), newFolder(), newFolder()];
    writeFileSync(join(place.folder, "tank.csv"), "t;p\n0;1,2\n0,05;2\n");
    writeFileSync(join(place.folder, "diffuser.toml"), DIFFUSER);
    await succeed(
      [],
      ["diffuser.toml", "--backend", "cpu", "--steps", "4", ...sets([...set, "mesh.h=0.15"])],
      coarse,
    );
    const args = ["diffuser.toml", "--backend", backend, ...sets([...set, `initial.from=${coarse}`])];
    const { solution } = await succeed([], [...args, "--steps", "8"], single);
    expect(readFileSync(join(single, solution), "latin1")).toContain("dye-mean");
    await succeed(launcher("openmpi", 2), [...args, "--steps", "5"], out);
    await succeed(launcher("mpich", 3), [...args, "--steps", "3", "--resume"], out);
    expect(contents(out)).toEqual(contents(single));
  },
);

describe.each(Object.keys(LAUNCHERS))("under %s", (mpi) => {
  const two = launcher(mpi, 2);

  async function expectFailure(job, exitCode, message) {
    const { code, stderr } = await job.ended;
    expect(errorLines(stderr), stderr).toEqual([expect.stringMatching(message)]);
    expect(code).toBe(exitCode);
  }

  test("bad input gives one message and code 2", async () => {
    const out = newFolder();
    await expectFailure(launch(two, [...SOD, "--set", "scheme.ordre=3"], out), 2, /ordre/);
    expect(existsSync(out)).toBe(false);
  });

  test("a breakdown gives one message and code 3", async () => {
    const out = newFolder();
    const inflow =
      'boundary=[{ on = "xmin", type = "state", rho = 1, p = "t < 0.02 ? 1 : 1e16" }, { type = "wall" }]';
    await expectFailure(launch(two, [...SOD, "--set", inflow], out), 3, /broke down/);
    expect(readSummary(out)).toMatchObject({ status: "failed", ranks: 2 });
  });

  test("the other MPI's library is refused, where it would run a copy on each rank", async () => {
    const out = newFolder();
    const TENO_MPI = mpi === "mpich" ? "libmpi.so.40" : "libmpich.so.12";
    await expectFailure(
      launch(two, SOD, out, { TENO_MPI }),
      1,
      /started 2 ranks, but the MPI library sees 1/,
    );
    expect(existsSync(out)).toBe(false);
  });

  test("SIGTERM to one rank stops all with a checkpoint", async () => {
    const out = newFolder();
    const job = launch([...two, ...NOTE_PID], ENDLESS, out);
    await job.stepping;
    process.kill(pidOf(1), "SIGTERM");
    const { code, stderr } = await job.ended;
    expect(stderr.match(/SIGTERM/g)).toHaveLength(1);
    expect(code).toBe(143);
    expect(readSummary(out)).toMatchObject({ status: "stopped", ranks: 2 });
  });

  test("a killed rank ends the job, which then resumes", async () => {
    const out = newFolder();
    const job = launch([...two, ...NOTE_PID], ENDLESS, out);
    await job.stepping;
    process.kill(pidOf(1), "SIGKILL");
    expect((await job.ended).code).not.toBe(0);
    expect(await succeed([], [...ENDLESS, "--resume", "--steps", "1"], out)).toHaveProperty(
      "status",
      "stopped",
    );
  });
});
