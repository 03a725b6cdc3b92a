import { describe, expect, test } from "vitest";
import { DeviceError } from "../../../src/common/errors.ts";
import { GpuContext } from "../../../src/gpu/device/context.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { acquireDevice } from "../../../src/node/adapters/dawn.ts";
import { tube } from "../../support/flows.js";
import { riemannSolution } from "../../support/riemann.js";
import { largestDifference, NONE, prepare, solve, unitBox, withBackend } from "../../support/solver.js";

const scheme = { order: 3 };

/** The mean error of density against the exact Riemann solution, over its mean. */
function tubeError({ mesh, endTime }, density, left, right) {
  const exact = riemannSolution(left, right);
  const at = (cell) => exact((mesh.cellCentroids[mesh.dimension * cell] - 0.5) / endTime)[0];
  const sum = (value) => mesh.cellVolumes.reduce((total, volume, cell) => total + volume * value(cell), 0);
  return sum((cell) => Math.abs(density[cell] - at(cell))) / sum(at);
}

test.each([
  ["a pressure ratio of 1e6", [1, 0, 1e6], [1, 0, 1], 3.5e-4, 0.25],
  ["a near vacuum", [1, -3.5, 0.4], [1, 3.5, 0.4], 0.08, 0.1],
  ["an expansion into very thin gas", [1, 0, 1], [1e-6, 0, 1e-6], 0.06, 0.03],
])("%s runs, and follows the exact solution", async (_, left, right, end, tolerance) => {
  const prepared = await prepare(tube(left, right, { end, scheme }));
  const { time, fields } = await solve(prepared, { backend: "gpu" });
  expect(time).toBe(end);
  expect(Math.min(...fields.pressure, ...fields.density)).toBeGreaterThan(0);
  expect(tubeError(prepared.problem, fields.density, left, right)).toBeLessThan(tolerance);
});

test("a shock leaves through an outflow corner", async () => {
  // Mach 3, at 45°, into gas at rest with a sound speed of one.
  const behind = "x + y < 0.5 + 3*sqrt(2)*t";
  const speed = `${behind} ? 20/9/sqrt(2) : 0`;
  const prepared = await prepare({
    mesh: { generate: "triangles", box: unitBox(2), h: 1 / 14 },
    scheme,
    time: { end: 0.9 },
    initial: { rho: `${behind} ? 5.4 : 1.4`, u: speed, v: speed, p: `${behind} ? 31/3 : 1` },
    boundary: [{ on: ["xmax", "ymax"], type: "outflow" }, { type: "state" }],
  });
  const { time, fields } = await solve(prepared, { backend: "gpu" });
  expect(time).toBe(0.9);
  expect(
    largestDifference(
      fields.density,
      fields.density.map(() => 5.4),
    ),
  ).toBeLessThan(0.2 * 5.4);
});

describe.each(["cpu", "gpu"])("on the %s back end", (backend) => {
  test("a blast leaves a box of outflow boundaries, and the gas comes to rest", async () => {
    const prepared = await prepare({
      mesh: { generate: "triangles", box: unitBox(2), h: 0.1 },
      scheme,
      time: { end: 2 },
      initial: { rho: 1, p: "hypot(x - 0.5, y - 0.5) < 0.25 ? 10 : 1" },
      boundary: [{ type: "outflow" }],
    });
    const { time, fields } = await solve(prepared, { backend }, 1000);
    expect(time).toBe(2);
    expect(Math.max(...fields.pressure.map((p) => Math.abs(p - 1)))).toBeLessThan(0.25);
    expect(Math.max(...fields.velocity.map(Math.abs))).toBeLessThan(0.4);
  });

  test("a step that fails is redone, and keeps mass and energy", async () => {
    const input = {
      ...tube([1, 50, 1], [1, -50, 1], { h: 1 / 20, end: 1, scheme }),
      boundary: [{ type: "wall" }],
    };
    await withBackend(await prepare(input), { backend }, async (solver) => {
      const before = await solver.measure(NONE, NONE);
      const { retries, step } = await solver.advance(30, 1);
      const after = await solver.measure(NONE, NONE);
      expect(step).toBe(30);
      expect(retries).toBeGreaterThan(0);
      expect(after.totals.min_pressure).toBeGreaterThan(0);
      expect(after.totals.mass / before.totals.mass).toBeCloseTo(1, backend === "cpu" ? 12 : 6);
      expect(after.totals.energy / before.totals.energy).toBeCloseTo(1, backend === "cpu" ? 12 : 6);
    });
  });

  test("a step that nothing saves names the place, and leaves the last good state", async () => {
    const prepared = await prepare(tube([1, 0, 1], [1, 0, 1], { h: 1 / 10, scheme }));
    const inlet = prepared.problem.patches.find(({ type }) => type === "outflow");
    inlet.type = "state";
    inlet.values = [1, 0, 0, -1].map((value) => ({ kind: "number", value }));
    const { breakdown, step, state } = await solve(prepared, { backend });
    expect(step).toBe(0);
    expect(Array.from(inlet.sides, (side) => prepared.problem.mesh.sideCells[side])).toContain(
      breakdown.cell,
    );
    expect(largestDifference(state, prepared.initialState)).toBeLessThan(1e-6);
  });
});

test.each([
  [
    "quads",
    [
      [0, 1],
      [0, 0.02],
    ],
  ],
  [
    "triangles",
    [
      [0, 1],
      [0, 0.02],
    ],
  ],
  [
    "hexes",
    [
      [0, 1],
      [0, 0.02],
      [0, 0.02],
    ],
  ],
])("a strip of %s one cell thick runs, and says so if it loses order", async (generate, box) => {
  const [left, right] = [
    [1, 0, 1],
    [0.125, 0, 0.1],
  ];
  const prepared = await prepare(
    { ...tube(left, right), mesh: { generate, box, h: 0.02 } },
    { set: ["scheme.mirror-walls=false"] },
  );
  const { notices, fields } = await solve(prepared, { backend: "cpu" });
  expect(notices).toEqual(generate === "triangles" ? [expect.stringMatching(/cells run below order 5/)] : []);
  expect(tubeError(prepared.problem, fields.density, left, right)).toBeLessThan(0.03);
});

test.each([
  ["quads", 2, 1],
  ["triangles", 2, 1],
  ["triangles", 2, 0.5],
  ["tets", 3, 1],
])("a few %s in %iD with h = %d run, and level out", async (generate, dimension, h) => {
  const mesh = generateMesh({ generate, box: unitBox(dimension), h });
  const input = { time: { end: 20 }, initial: { rho: 1, p: "1 + x" }, boundary: [{ type: "wall" }] };
  const { fields } = await solve(await prepare(input, { mesh }), { backend: "cpu" });
  expect(
    largestDifference(
      fields.pressure,
      fields.pressure.map(() => 1.5),
    ),
  ).toBeLessThan(0.05);
});

test("work that the device refuses is an error, not a fast run", async () => {
  const { device, release } = await acquireDevice({});
  const context = new GpuContext(device, "buffer", "");
  context.enqueue([context.bind({ label: "broken", bindings: {}, code: "fn main(" }, {}, [1, 1])]);
  await expect(context.finish()).rejects.toThrow(DeviceError);
  await expect(context.finish()).rejects.toThrow(/refused the work/);
  release();
});
