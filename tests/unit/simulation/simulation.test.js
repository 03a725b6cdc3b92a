import { expect, test } from "vitest";
import { DeviceLostError, InputError, run, Simulation } from "../../../src/index.ts";
import { acquireDevice } from "../../../src/node/adapters/dawn.ts";
import { CLOSED_TUBE, SMALL, STEADY_TUBE, tube } from "../../support/runs.js";

const onTube = (options) => ({ mesh: tube(20), backend: "cpu", ...options });

async function pressureAfter(steps, input, options) {
  const simulation = await Simulation.create(input, onTube(options));
  await simulation.step(steps);
  const { pressure } = await simulation.fields();
  await simulation.dispose();
  return pressure;
}

test("expressions, a function and arrays give the same start", async () => {
  // Arrays cannot show that a wall is a mirror.
  const whole = { ...CLOSED_TUBE, scheme: { order: 3, "mirror-walls": false } };
  const { initial: _, ...bare } = whole;
  const side = (left, right) => Float64Array.from({ length: 20 }, (_, cell) => (cell < 10 ? left : right));
  const expected = await pressureAfter(2, whole);
  for (const initial of [
    (x) => (x < 0.5 ? { rho: 2, p: 300 } : { rho: 0.25, p: 30 }),
    { density: side(2, 0.25), velocity: new Float64Array(60), pressure: side(300, 30) },
  ]) {
    const pressure = await pressureAfter(2, bare, { initial });
    for (const [cell, value] of expected.entries()) expect(pressure[cell]).toBeCloseTo(value, 8);
  }
});

test("names that an initial function gets wrong are reported", async () => {
  const create = (state) => Simulation.create(CLOSED_TUBE, onTube({ initial: () => state }));
  await expect(create({ density: 1, p: 1 })).rejects.toThrow(/initial.rho: is missing/);
  await expect(create({ rho: 1, p: 1, vx: 1, w: 0 })).rejects.toThrow(/initial.vx: unknown key.*"u"/);
});

test("a URL is not taken for a case with no keys", () =>
  expect(run(new URL("sod.toml", import.meta.url))).rejects.toThrow(/path, not its URL/));

test("two simulations share a caller's device, which outlives them; its loss is a typed error", async () => {
  const { device, release } = await acquireDevice();
  const create = () => Simulation.create("sod", { set: SMALL, device });
  const [first, second] = await Promise.all([create(), create()]);
  await Promise.all([
    first.step(6),
    second.step(1),
    second.fields(),
    second.step(2),
    second.advance({ steps: 3 }),
  ]);
  const fields = await first.fields();
  expect(await second.fields()).toEqual(fields);
  expect(fields.velocity.some((u) => u > 0.1)).toBe(true);
  await first.dispose();
  await second.advance({ until: 0.05 });
  expect(second.time).toBe(0.05);
  release();
  await expect(second.step()).rejects.toThrow(DeviceLostError);
  await second.dispose();
});

test("an abort leaves a simulation usable, and disposal ends what is under way", async () => {
  const simulation = await Simulation.create(CLOSED_TUBE, onTube());
  const signal = AbortSignal.timeout(20);
  await expect(simulation.advance({ until: 1e9, signal })).rejects.toMatchObject({ name: "TimeoutError" });
  const { steps } = simulation;
  await simulation.step();
  expect(simulation.steps).toBe(steps + 1);
  await expect(simulation.advance({ until: 0 })).rejects.toThrow(/already/);
  const endless = simulation.advance({ until: 1e9, onProgress: () => simulation.dispose() });
  await expect(endless).rejects.toThrow(/disposed/);
  await simulation[Symbol.asyncDispose]();
  await expect(simulation.fields()).rejects.toThrow(InputError);
});

test("a steady simulation advances by steps, or until it converges", async () => {
  const simulation = await Simulation.create(STEADY_TUBE, onTube());
  await expect(simulation.advance({ until: 1 })).rejects.toThrow(/steady/);
  await simulation.advance({ steps: 4 });
  expect([simulation.steps, simulation.time]).toEqual([4, 0]);
  await simulation.advance();
  expect((await simulation.fields()).density.at(-1)).toBeCloseTo(2, 4);
  expect(simulation.steps).toBeLessThan(STEADY_TUBE.time.steps);
  await simulation.dispose();
});

test.each([
  [{ step: 3 }, /no option step.*steps/],
  [{ steps: -1 }, /steps must be a whole number/],
  [{ backend: "cuda" }, /"auto", "gpu" or "cpu"/],
  [{ set: "scheme.order=3" }, /set must be a list/],
])("run refuses the options %j", async (options, message) => {
  await expect(run("sod", options)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ nodes: new Float64Array(8) }, /mesh.nodes must be a list of lists/],
  [{ cells: [[0, 1]] }, /mesh.cells\[0\] holds 2 numbers. Give 3 or 4/],
  [
    {
      cells: [
        [0, 2, 1],
        [0, 1, 2.5],
      ],
    },
    /mesh.cells\[1\] names node 2.5/,
  ],
  [{ boundaries: { left: [[0, 99]] } }, /mesh.boundaries.left\[0\] names node 99/],
  [{ nodes: tube(2).nodes.map((node) => [...node, 0]) }, /give x and y alone/],
  [{ cells: [] }, /no cells/],
])("a caller's mesh with %j is refused", async (changes, message) => {
  const pending = Simulation.create(CLOSED_TUBE, onTube({ mesh: { ...tube(2), ...changes } }));
  await expect(pending).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
});
