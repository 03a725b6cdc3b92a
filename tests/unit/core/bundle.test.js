import { createContext, runInContext } from "node:vm";
import { parse } from "smol-toml";
import { beforeAll, expect, test } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { acquireDevice } from "../../../src/node/adapters/dawn.ts";
import { tube } from "../../support/runs.js";
import { bundleCore, WAVE } from "./bundle.js";

let bundle;
let page;
let teno;

// A realm with a few of the web's globals and none of Node's, like a page that is not cross-origin isolated.
beforeAll(async () => {
  bundle = await bundleCore();
  page = createContext({
    atob,
    MessageChannel,
    performance,
    setTimeout,
    setInterval,
    clearInterval,
    TextDecoder,
    TextEncoder,
  });
  // Such a realm's globals are slow to look up, so the busiest become locals.
  const locals = "const { Math, Number, Float64Array, Int32Array } = globalThis";
  teno = runInContext(`delete globalThis.SharedArrayBuffer; { ${locals}; ${bundle.code}; teno }`, page);
});

async function densityOf(simulation) {
  await simulation.advance();
  const [{ density }, { rho }] = [await simulation.fields(), await simulation.errors()];
  await simulation.dispose();
  return { density: [...density], error: rho.l1 };
}

test("the core builds for a browser as it is, and exports little", () => {
  expect(bundle.warnings).toEqual([]);
  expect(bundle.inputs.filter((path) => /^dist\/src\/node\/|\(disabled\)/.test(path))).toEqual([]);
  // `import { z }` would bring all of zod along, with its messages in some sixty languages.
  expect(bundle.code).not.toMatch(/Eingabe/);
  expect(Object.keys(teno).join(" ")).toBe(
    "BreakdownError DeviceError DeviceLostError InputError Simulation TenoError",
  );
});

test("the bundle solves TOML text as Windows saves it, to the main entry's bits", async () => {
  const options = { set: ["scheme.order=4"] };
  const simulation = await teno.Simulation.create(`\uFEFF${WAVE.replaceAll("\n", "\r\n")}`, options);
  expect([simulation.backend, simulation.notices.join()]).toEqual([
    "cpu",
    expect.stringMatching(/no WebGPU adapter/),
  ]);
  const result = await densityOf(simulation);
  // A wave that stood still would be off by 0.08.
  expect(result.error).toBeLessThan(0.004);
  expect(result).toEqual(
    await densityOf(await Simulation.create(parse(WAVE), { ...options, backend: "cpu" })),
  );
});

test("the bundle takes an object, with the caller's mesh and initial data", async () => {
  const simulation = await teno.Simulation.create(
    { scheme: { order: 3 }, time: { end: 1 }, boundary: [{ type: "wall" }] },
    { mesh: tube(10), initial: (x) => ({ rho: 1 + x, p: 1 + x }), backend: "cpu" },
  );
  await simulation.step(3);
  expect((await simulation.measure()).mass).toBeCloseTo(0.15, 12);
  await simulation.dispose();
});

test("timers are heard while the operators are built, and between batches of steps", async () => {
  const abortSoon = () => AbortSignal.timeout(0);
  const fine = { set: ["mesh.h=0.05", "scheme.order=6"], signal: abortSoon() };
  await expect(teno.Simulation.create(WAVE, fine)).rejects.toThrow(/timeout/);
  const simulation = await teno.Simulation.create(WAVE);
  await expect(simulation.advance({ until: 10, signal: abortSoon() })).rejects.toThrow(/timeout/);
  await simulation.dispose();
});

test.each([
  ["a shipped case's name", "sod", {}, /TOML text/],
  ["a URL", new URL("file:///sod.toml"), {}, /TOML text/],
  ["bad TOML", "[mesh]\nh = 0,1", {}, /case: line 2: .*Decimals take a point/],
  ["a bad override", WAVE, { set: ["scheme.ordr=4"] }, /Did you mean "order"/],
  ["a mesh file", { ...parse(WAVE), mesh: { file: "wing.msh" } }, {}, /reads no files.*"wing.msh"/],
])("%s is refused with its remedy", async (_, input, options, message) => {
  const error = await teno.Simulation.create(input, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(teno.InputError);
  expect(error).toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("the bundle words a case's faults as the main entry does", async () => {
  const input = {
    ...parse(WAVE),
    description: 1,
    scheme: { order: "x", flux: 2 },
    output: { probes: 1, every: -1 },
  };
  const messageOf = (entry) => entry.create(input).catch(({ message }) => message);
  const expected = await messageOf(Simulation);
  expect(expected.split("\n")).toHaveLength(5);
  expect(await messageOf(teno.Simulation)).toBe(expected);
});

test("the GPU is navigator.gpu's, and its device goes with the simulation", async () => {
  const create = (options) => teno.Simulation.create(WAVE, { backend: "gpu", ...options });
  await expect(create()).rejects.toThrow(/no WebGPU adapter here/);

  const { device, adapter } = await acquireDevice();
  const { adapterInfo: info, limits, features } = device;
  const requestAdapter = async () => ({ info, limits, features, requestDevice: async () => device });
  await expect(create({ device })).rejects.toThrow(/Object.assign\(globalThis, globals\)/);
  const constants = { GPUBufferUsage, GPUMapMode, GPUShaderStage, GPUTextureUsage };
  Object.assign(page, constants, { navigator: { gpu: { requestAdapter } } });
  await expect(create({ adapter: "abacus" })).rejects.toThrow(/No adapter has "abacus"/);
  const simulation = await create({ set: ["scheme.type=linear"] });
  expect(simulation.adapter.software).toBe(adapter.software);
  expect((await densityOf(simulation)).error).toBeLessThan(0.01);
  expect((await device.lost).reason).toBe("destroyed");
});
