import { expect, test } from "vitest";
import { smoothFlow } from "../../support/flows.js";
import { largestDifference, prepare, START, solve, withBackend } from "../../support/solver.js";

const STEPPING = ["scheme.order=3", "time.integrator=ssprk3", "time.cfl=0.4"];

async function stepAndCount(prepared, options, steps) {
  return withBackend(prepared, { backend: "gpu", ...options }, async (backend) => {
    await backend.advance(steps, Infinity);
    return { state: await backend.read(), awake: await backend.engine.activeBlocks.activeFraction() };
  });
}

test("skipping blocks at rest and keeping faces in the workgroup change no bit of a double Mach reflection", async () => {
  const prepared = await prepare("dmr", { set: ["mesh.h=1/20", ...STEPPING] });
  const plain = await solve(prepared, { backend: "gpu", sleep: "off", keepsFaces: false }, 60);
  const { state, awake } = await stepAndCount(prepared, { maxChunkBytes: 500_000 }, 60);
  expect(awake).toBeLessThan(0.7);
  expect(largestDifference(plain.state, prepared.initialState)).toBeGreaterThan(1);
  expect(largestDifference(plain.state, state)).toBe(0);
});

test("a boundary that begins to move wakes the gas, and so does a new state", async () => {
  const prepared = await prepare(
    {
      mesh: {
        generate: "triangles",
        box: [
          [0, 4],
          [0, 1],
        ],
        h: 1 / 12,
      },
      time: { end: 1 },
      initial: { rho: 1.3, u: 0.7, p: 0.9 },
      boundary: [
        { on: "xmin", type: "state", rho: 1.3, u: 0.7, p: "t < 0.05 ? 0.9 : 2" },
        { on: "xmax", type: "outflow" },
        { type: "wall" },
      ],
    },
    { set: STEPPING },
  );
  const bumped = prepared.initialState.map((value, at) => (at === 4 * 900 ? 1.5 * value : value));
  const twice = (sleep) =>
    withBackend(prepared, { backend: "gpu", sleep }, async (backend) => {
      await backend.advance(20, Infinity);
      const first = await backend.read();
      await backend.load(bumped, START);
      await backend.advance(3, Infinity);
      return [...first, ...(await backend.read())];
    });
  const plain = await twice("off");
  expect(largestDifference(prepared.initialState, plain)).toBeGreaterThan(0.1);
  expect(largestDifference(plain, await twice("lists"))).toBe(0);
});

/** A device on which the flux of a cell's average rounds otherwise than a face's, as fused multiply-adds make it. */
function withSkewedOwnFlux(device) {
  const createShaderModule = ({ code, ...rest }) =>
    device.createShaderModule({
      ...rest,
      code: code.replace("(flux - euler_flux(", "(flux - 1.0000002 * euler_flux("),
    });
  const bound = (value) => (typeof value === "function" ? value.bind(device) : value);
  return new Proxy(
    {},
    { get: (_, key) => (key === "createShaderModule" ? createShaderModule : bound(device[key])) },
  );
}

test("uniform moving flow stays uniform to the bit and asleep, however the fluxes round", async () => {
  const input = smoothFlow("triangles", 2, 1 / 12);
  const uniform = {
    ...input,
    mesh: { ...input.mesh, periodic: [] },
    initial: { rho: 1.37, u: 0.713, v: -0.291, p: 0.83 },
  };
  uniform.boundary = [
    { on: "xmin", type: "state" },
    { on: "xmax", type: "outflow" },
    { on: "ymin", type: "pressure-outlet", p: 0.83 },
    { type: "farfield" },
  ];
  const [prepared, varying] = await Promise.all(
    [uniform, input].map((each) => prepare(each, { set: STEPPING })),
  );
  await withBackend(varying, { backend: "gpu" }, async (lender) => {
    const device = withSkewedOwnFlux(lender.engine.workspace.context.device);
    const { state, awake } = await stepAndCount(prepared, { device }, 5);
    expect(largestDifference(state, prepared.initialState.map(Math.fround))).toBe(0);
    expect(awake).toBe(0);
    await lender.advance(5, Infinity);
    expect(
      largestDifference((await stepAndCount(varying, { device }, 5)).state, await lender.read()),
    ).toBeGreaterThan(0);
  });
});
