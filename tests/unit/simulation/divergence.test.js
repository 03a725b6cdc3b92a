import { expect, test } from "vitest";
import { run, Simulation } from "../../../src/index.ts";
import { NODE_HOST } from "../../../src/node/host.ts";
import { DivergenceMonitor } from "../../../src/simulation/health/divergence.ts";
import { initialRunState, Stepper } from "../../../src/simulation/stepping/stepper.ts";
import { CLOSED_TUBE, scratch, tube } from "../../support/runs.js";
import { prepare } from "../../support/solver.js";

const newFolder = scratch();
const onTube = (options) => ({ mesh: tube(20), backend: "cpu", ...options });

/** The first symptom of each kind. */
function symptomsOf(dtOf, retriesOf, { steps = 1000, endTime = 0 } = {}) {
  const monitor = new DivergenceMonitor({ step: 0, time: 0 });
  const first = new Map();
  for (let i = 0, time = 0; i < steps; i++) {
    time += dtOf(i);
    for (const symptom of monitor.observe(
      { step: i + 1, time, nextDt: dtOf(i), retries: retriesOf(i), redoneCell: 7 },
      endTime,
    )) {
      const key = [symptom.kind, symptom.isFatal].join();
      if (!first.has(key)) first.set(key, symptom);
    }
  }
  return [...first.values()];
}

test("a run that will never arrive is told from a long run, a slower phase and retries that keep the step's size", () => {
  const fatal = (dtOf, retries, endTime) =>
    symptomsOf(dtOf, () => retries, { steps: 5000, endTime }).find(({ isFatal }) => isFatal)?.text;
  expect(fatal((step) => (step < 300 ? 1e-3 : 1e-9), 0, 1)).toMatch(/collapsed/);
  expect(fatal((step) => 1e-3 * 0.99 ** step, 0, 1)).toMatch(/collapsed/);
  expect(fatal(() => 1e-4, 4, 1)).toMatch(/redone/);
  expect(fatal(() => 1e-9, 0, 1)).toBeUndefined();
  expect(fatal((step) => (step < 300 ? 1e-3 : 1e-5), 1, 100)).toBeUndefined();
});

test.each([
  ["a retry in every tenth step", () => 1, (step) => Number(step % 10 === 0), []],
  ["a hard start", (step) => (step < 3 ? 100 : 1), (step) => (step < 3 ? 5 : 0), []],
  ["a step that falls to a fifth", (step) => (step < 500 ? 5 : 1), () => 0, []],
  ["late retries in every other step", () => 1, (step) => (step > 900 ? step % 2 : 0), [/again and again/]],
  ["a step that dwindles", (step) => 0.99 ** step, () => 0, [/fallen from 0.91 to 0.091/]],
])("%s draws the right warnings", (_, dtOf, retriesOf, patterns) =>
  expect(symptomsOf(dtOf, retriesOf).map(({ text }) => text)).toEqual(
    patterns.map((pattern) => expect.stringMatching(pattern)),
  ),
);

test("a collapse of the step is told to scripts and runs, with its place", async () => {
  const racing = {
    scheme: { order: 3 },
    time: { end: 0.501 },
    initial: { rho: 1, u: 2, p: 1 },
    boundary: [
      { on: "left", type: "state", rho: 1, u: "2 + 1e4*max(0, t - 0.49)", p: 1 },
      { on: "right", type: "outflow" },
      { type: "wall" },
    ],
  };
  const simulation = await Simulation.create(racing, onTube());
  await simulation.advance();
  await simulation.dispose();
  const heard = [];
  const { notices } = await run(racing, onTube({ out: newFolder(), onNotice: (text) => heard.push(text) }));
  for (const list of [simulation.notices, notices, heard]) {
    expect(list.filter((notice) => /time step has fallen/.test(notice))).toEqual([
      expect.stringMatching(
        /^Warning: the solution may be running away at t = 0\.[45].* at \(0\.[01]\d+, 0\.025\)/,
      ),
    ]);
  }
});

test.each(["cpu", "gpu"])(
  "on the %s, steps that are redone again and again are told with their place",
  async (backend) => {
    const mesh = {
      generate: "quads",
      box: [
        [0, 1],
        [0, 0.05],
      ],
      h: 0.05,
    };
    const input = {
      ...CLOSED_TUBE,
      mesh,
      scheme: { order: 3, "step-limits": false },
      time: { end: 1, cfl: 0.4, integrator: "ssprk3" },
      initial: { rho: 1, p: "1 + (x > 0.9)" },
    };
    const { problem, initialState } = await prepare(input);
    const stepper = await Stepper.open(NODE_HOST, { ...problem, cfl: 20 }, initialRunState(initialState), {
      backend,
    });
    const warnings = [];
    stepper.onWarning = (warning) => warnings.push(warning);
    const { redoneCell } = await stepper.backend.advance(1, Infinity);
    await stepper.backend.load(initialState, stepper.now);
    while (stepper.now.step < 30) await stepper.advance({ step: 30, time: Infinity });
    await stepper.backend.dispose();
    expect(problem.mesh.cellCentroids[2 * redoneCell]).toBeGreaterThan(0.6);
    expect(warnings).toEqual([
      expect.stringMatching(/in cell \d+ at \(0\.\d+, 0\.025\): steps are redone again/),
    ]);
  },
);
