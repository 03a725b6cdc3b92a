// The kernels and dispatches that a card gets, through Vulkan on lavapipe.
import { join } from "node:path";
import { expect, test } from "vitest";
import { HARDWARE_TUNING } from "../../../src/gpu/tuning.ts";
import { onLavapipe } from "../../support/conda.js";
import { smoothFlow } from "../../support/flows.js";
import { MAIN, node, readCsv, scratch, sets } from "../../support/runs.js";
import { largestDifference, prepare, solve, withBackend } from "../../support/solver.js";

Object.assign(process.env, onLavapipe());
const newFolder = scratch();
const CARD = { backend: "gpu", ...HARDWARE_TUNING };

test.each([
  ["triangles", 2, 1 / 24, 5, 2e5],
  ["mixed", 2, 1 / 24, 6, 2e5],
  ["tets", 3, 1 / 7, 4, 5e5],
  ["hexes", 3, 1 / 8, 3, 2e5],
])("%s in many chunks step as in f64", async (generate, dimension, h, order, maxChunkBytes) => {
  const prepared = await prepare(smoothFlow(generate, dimension, h, { order }));
  const cpu = await solve(prepared, { backend: "cpu" }, 2);
  await withBackend(prepared, { ...CARD, maxChunkBytes }, async (backend) => {
    const { context, chunks } = backend.engine.workspace;
    expect(context.device.adapterInfo.description).toMatch(/^llvmpipe: Mesa/);
    expect(chunks.chunks.flatMap(({ records }) => records).length).toBeGreaterThan(2);
    await backend.advance(2, Infinity);
    expect(largestDifference(cpu.state, prepared.initialState)).toBeGreaterThan(1e-3);
    expect(largestDifference(cpu.state, await backend.read())).toBeLessThan(5e-6);
  });
});

test.each([
  ["dmr", ["mesh.h=1/20"], 30],
  ["explosion-3d", ["mesh={generate='tets',box=[[0,16],[0,0.5],[0,0.5]],h=0.125}", "scheme.order=3"], 2],
])("%s sleeps in part, keeps its bits, and follows f64", async (name, set, steps) => {
  const prepared = await prepare(name, { set: [...set, "scheme.type=cweno"] });
  const plain = await solve(prepared, { ...CARD, sleep: "off", keepsFaces: false }, steps);
  await withBackend(prepared, { ...CARD, maxChunkBytes: 5e5 }, async (backend) => {
    await backend.advance(steps, Infinity);
    expect(await backend.engine.activeBlocks.activeFraction()).toBeLessThan(0.8);
    expect(largestDifference(plain.state, await backend.read())).toBe(0);
  });
  const { state } = await solve(prepared, { backend: "cpu" }, steps);
  expect(largestDifference(state, plain.state)).toBeLessThan(
    2e-3 * largestDifference(state, prepared.initialState),
  );
});

test.each([
  ["dmr", "mesh.h=1/16"],
  ["khi", "mesh.h=1/24"],
])("%s ends with the totals that textures give", async (name, size) => {
  const lastRow = async (TENO_TUNING) => {
    const out = newFolder();
    const { code, stderr } = await node([MAIN, "run", name, ...sets([size]), "--out", out], {
      env: { ...process.env, TENO_TUNING },
    }).ended;
    expect(code, stderr).toBe(0);
    return readCsv(join(out, "history.csv")).at(-1);
  };
  const [buffers, textures] = [await lastRow("hardware"), await lastRow("")];
  for (const total of ["time", "mass", "energy"]) expect(buffers[total] / textures[total]).toBeCloseTo(1, 4);
});

test("teno bench --check passes, and fails on an adapter that miscomputes", async () => {
  const env = { ...process.env, TENO_TUNING: "hardware" };
  const sound = await node([MAIN, "bench", "--check", "--json"], { env }).ended;
  expect(sound.code, sound.stdout).toBe(0);
  expect(JSON.parse(sound.stdout)).toMatchObject({ passed: true, api: "vulkan", tuning: HARDWARE_TUNING });
  const fault = new URL("miscomputing-adapter.js", import.meta.url).href;
  const faulty = await node(["--import", fault, MAIN, "bench", "--check"]).ended;
  expect([faulty.code, faulty.stdout]).toEqual([1, expect.stringMatching(/khi +f64 .* DIFFERS/)]);
});
