import { expect, test } from "vitest";
import { Collective } from "../../../src/distributed/collective-errors.ts";
import { Halo } from "../../../src/distributed/halo.ts";
import { planHalo } from "../../../src/distributed/halo-plan.ts";
import { cpuPort } from "../../../src/distributed/halo-ports.ts";
import { partitionCells } from "../../../src/distributed/partition.ts";
import { RankSolver } from "../../../src/distributed/rank-solver.ts";
import { buildSubdomain } from "../../../src/distributed/subdomain.ts";
import { ownedRows } from "../../../src/engine/engine-backend.ts";
import { createBackend, createEngine } from "../../../src/node/engines/backends.ts";
import { INTEGRATORS } from "../../../src/scheme/time/integrators.ts";
import { SECTOR } from "../../flows/boundaries/sectors.js";
import { everyBoundary } from "../../flows/viscous/exact-flows.js";
import { localCommunicators, NO_INTERRUPTS, prepare, withRanks } from "./local-ranks.js";

const START = { step: 0, time: 0 };

/** All that a back end can tell, after some steps. */
async function observe(openBackend, { problem, initialState }, backend, steps) {
  const solver = await openBackend(problem, { backend });
  const cells = Int32Array.of(0, problem.mesh.cellCount - 1, 7);
  const sides = Int32Array.from(problem.patches.flatMap((patch) => [...patch.sides]));
  await solver.load(initialState, START);
  const seen = {
    advances: [await solver.advance(1, problem.endTime), await solver.advance(steps - 1, problem.endTime)],
    troubled: await solver.troubled(),
    more: await solver.advance(1, problem.endTime),
    measures: await solver.measure(cells, sides),
    state: await solver.read(),
    sums: problem.averageFrom === undefined || (await solver.readExtra("timeSums")),
    memory: await solver.readExtra("boundaryState"),
    notices: solver.notices,
  };
  await solver.dispose();
  return seen;
}

async function compare(prepared, backend, counts, steps = 2) {
  const single = await observe(createBackend, prepared, backend, steps);
  for (const count of counts) {
    expect(await withRanks(count, (open) => observe(open, prepared, backend, steps))).toEqual(single);
  }
  return single;
}

test("viscous flow with every kind of boundary", async () => {
  await compare(await prepare(everyBoundary("mixed", 3, 6)), "cpu", [3]);
});

test("periodic KHI on 2, 3 and 4 ranks", async () => {
  const prepared = await prepare("khi", "mesh.h=1/8", "scheme.order=3");
  const { state, troubled } = await compare(prepared, "cpu", [2, 3, 4]);
  expect(state).not.toEqual(prepared.initialState);
  expect(new Set(troubled).size).toBe(2);
});

/** Steps as long as asked for, whatever the cells' limits. */
const unlimited = (cfl) => ["scheme.step-limits=false", "time.integrator=ssprk3", `time.cfl=${cfl}`];

test("DMR on mixed cells, with steps that one rank's cells make all ranks redo", async () => {
  const prepared = await prepare(
    "dmr",
    "mesh.h=1/4",
    "mesh.generate=mixed",
    "scheme.order=4",
    "output.average-from=0",

    ...unlimited(5),
  );
  const { advances } = await compare(prepared, "cpu", [3]);
  expect(advances[0].retries + advances[1].retries).toBeGreaterThan(0);
});

test("a sector whose turned sides lie on different ranks", async () => {
  const prepared = await prepare(SECTOR);
  await compare(prepared, "cpu", [3]);
});

test("nine stages, with each cell's own limits", async () => {
  const prepared = await prepare("dmr", "mesh.h=1/3", "mesh.generate=mixed", "scheme.order=3");
  Object.assign(prepared.problem, { integrator: "ssprk93", cfl: Infinity, isCflGiven: false });
  await compare(prepared, "cpu", [2]);
});

test("a breakdown names the same cell", async () => {
  const prepared = await prepare("sod", "mesh.h=0.1", "scheme.order=3", ...unlimited(1));
  Object.assign(prepared.problem, { cfl: 1e6, endTime: 1e9 });
  const { advances } = await compare(prepared, "cpu", [3]);
  expect(advances[0].breakdown).toBeDefined();
});

test("a steady run's residual", async () => {
  const prepared = await prepare("sod", "mesh.h=0.1", "scheme.order=3");
  Object.assign(prepared.problem, { isSteady: true, endTime: Infinity });
  expect((await compare(prepared, "cpu", [4])).measures.residuals[0]).toBeGreaterThan(0);
});

test("boundaries with a memory, and steps redone", async () => {
  const prepared = await prepare(
    "sod",
    "mesh.h=0.05",
    "scheme.order=3",
    "initial.u=0.3 + y",
    ...unlimited(5),
  );
  prepared.problem.patches[0] = {
    ...prepared.problem.patches[0],
    type: "pressure-outlet",
    isNonReflecting: true,
    values: [{ kind: "number", value: 0.5 }],
  };
  const { memory, advances } = await compare(prepared, "cpu", [3]);
  expect(memory.some((value) => value !== 0)).toBe(true);
  expect(advances[0].retries + advances[1].retries).toBeGreaterThan(0);
});

test("tetrahedra", async () => {
  await compare(await prepare("explosion-3d", "mesh.h=0.5", "scheme.order=3"), "cpu", [2]);
});

test("advection with four stages, down to one cell a rank", async () => {
  const prepared = await prepare(
    "advection",
    "mesh.generate=quads",
    "mesh.h=1/3",
    "scheme.order=3",
    "time.integrator=rk4",
  );
  await compare(prepared, "cpu", [2, prepared.problem.mesh.cellCount]);
});

test("the GPU back end, with steps redone", async () => {
  const prepared = await prepare(
    "sod",
    "mesh.h=0.05",
    "scheme.order=3",
    "scheme.variables=conserved",
    ...unlimited(5),
  );
  const { advances } = await compare(prepared, "gpu", [3], 4);
  expect(advances[0].retries + advances[1].retries).toBeGreaterThan(0);
});

test("a step costs each rank one read and one reduction, beside its halos", async () => {
  const prepared = await prepare("sod", "mesh.h=0.05", "scheme.order=3", "scheme.variables=conserved");
  const stages = INTEGRATORS[prepared.problem.integrator].length;
  const counts = { reads: 0, reductions: 0 };
  const engineFor = (rank) => async (problem, domain, options) => {
    const made = await createEngine(problem, domain, options);
    const { context } = made.engine.workspace;
    const read = context.read.bind(context);
    if (rank === 1) context.read = (...inputs) => ++counts.reads && read(...inputs);
    return made;
  };
  // Every reduction asks whether a signal has come.
  const interruptsFor = (rank) => ({
    ...NO_INTERRUPTS,
    received: () => (rank === 1 ? 0 * counts.reductions++ : 0),
  });
  const lead = async (open) => {
    const backend = await open(prepared.problem, { backend: "gpu" });
    await backend.load(prepared.initialState, START);
    // Once up to a number of steps, and once up to a time.
    let [from, until] = [0, Infinity];
    for (const steps of [3, 100]) {
      Object.assign(counts, { reads: 0, reductions: 0 });
      const { step, time, retries } = await backend.advance(steps, until);
      expect({ retries, isShort: step < 10 }).toEqual({ retries: 0, isShort: true });
      expect(counts).toEqual({ reads: (step - from) * (2 * stages + 1) + 1, reductions: step - from + 1 });
      [from, until] = [step, 1.5 * time];
    }
    await backend.dispose();
  };
  await withRanks(2, lead, { engineFor, interruptsFor });
});

/** Takes two steps on two ranks that expect stencils to have this reach, and notes what rank 0 does. */
async function stepWithReach({ problem, initialState }, haloDepth) {
  const { owners } = partitionCells(problem, 2);
  const single = await createBackend(problem, { backend: "cpu" });
  await single.load(initialState, START);
  await single.advance(2, Infinity);
  const expected = await single.read();
  const runRank = async (communicator, rank) => {
    const events = [];
    const makeEngine = async (domain, haloMask) => {
      events.push("build");
      return (await createEngine(problem, domain, { backend: "cpu", haloMask })).engine;
    };
    const subdomain = await buildSubdomain(problem, (cell) => owners[cell] === rank, makeEngine, haloDepth);
    const { engine } = subdomain;
    const [reconstruct, exchange] = [engine.reconstruct.bind(engine), communicator.exchange];
    engine.reconstruct = (stage, zone) => events.push(`zone ${zone}`) && reconstruct(stage, zone);
    communicator.exchange = (...lists) =>
      events.push("sent") && exchange(...lists).then(() => events.push("arrived"));
    const collective = new Collective(communicator, NO_INTERRUPTS);
    const plan = await planHalo(communicator, problem.mesh, owners, subdomain);
    const halo = new Halo(communicator, collective, cpuPort(engine, 4), plan);
    const solver = new RankSolver(problem, subdomain, halo, collective);
    await solver.load(START, ownedRows(engine.domain, initialState, 4), {});
    await solver.advance(2, Infinity);
    expect(await solver.read()).toEqual(ownedRows(engine.domain, expected, 4));
    return { events: events.join(", "), zones: engine.domain.runs.map(({ zone }) => zone) };
  };
  return (await Promise.all(localCommunicators(2).map(runRank)))[0];
}

test("interior cells are reconstructed while each exchange is under way", async () => {
  const { events, zones } = await stepWithReach(await prepare("dmr", "mesh.h=1/6", "scheme.order=3"));
  expect(zones).toEqual([0, 1, 2]);
  expect(events).toMatch(/^build(, sent, zone 0, arrived, zone 1, sent, zone 2, arrived){6}$/);
});

test("stencils that reach farther than expected cost a second build and an overlap, but no bits", async () => {
  const { events } = await stepWithReach(await prepare("khi", "mesh.h=1/8", "scheme.order=4"), 1);
  expect(events).toMatch(/^build, build(, sent, arrived, zone 1, sent, zone 0, zone 2, arrived){6}$/);
});
