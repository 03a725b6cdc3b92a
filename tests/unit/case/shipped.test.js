import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { compileExpression } from "../../../src/expression/evaluate.ts";
import { loadCase, prepareCase } from "../../../src/node/case/case-file.ts";
import { shippedCases } from "../../../src/node/case/shipped-cases.ts";

// biome-ignore format: a plain list
const NAMES = [
  "advection", "cylinder", "dmr", "dmr-adaptive",  "dmr-large", "ep01", "ep02", "explosion-3d", "forward-step", "khi",
  "khi-large", "khi-smooth", "khi-viscous", "lax", "naca0012", "nozzle", "rayleigh-taylor", "riemann-2d", "rotation",
  "sedov", "sedov-adaptive",  "shu-osher", "sod", "st03", "taylor-green", "viscous-shock-tube", "vortex",
];

async function coarsened(name, factor) {
  const { mesh } = await loadCase(name);
  return prepareCase(await loadCase(name, { set: [`mesh.h=${factor * mesh.h}`] }));
}

test("these cases are shipped", async () => expect([...(await shippedCases()).keys()]).toEqual(NAMES));

test.each(NAMES)("%s is sound, and tunes nothing", async (name) => {
  const prepared = await coarsened(name, 6);
  expect(prepared.notices).toEqual([]);
  expect(prepared.case).toMatchObject({ name, description: expect.any(String) });
  expect(prepared.case.time.cfl).toBeUndefined();
  const equations =
    prepared.case.equations.type === "navier-stokes" ? { type: "navier-stokes", viscosity: 1 } : {};
  const time = prepared.case.time.steady ? { steady: true } : { end: 1 };
  expect(prepared.case.scheme).toEqual((await loadCase({ equations, time })).scheme);
});

test.each(["advection", "vortex", "rotation"])(
  "the exact solution of %s moves, and returns",
  async (name) => {
    const prepared = await coarsened(name, 2);
    const errorAt = (time) => Object.values(errorNorms(prepared, prepared.initialState, time))[0].linf;
    expect(errorAt(prepared.problem.endTime)).toBeLessThan(1e-7);
    expect(errorAt(prepared.problem.endTime / 4)).toBeGreaterThan(0.1);
  },
);

test("the blast has its energy on coarse and fine meshes", async () => {
  for (const factor of [4, 2]) {
    const {
      problem: { mesh, scales },
      initialState,
    } = await coarsened("sedov", factor);
    const energy = mesh.cellVolumes.reduce(
      (sum, volume, cell) => sum + volume * initialState[4 * cell + 3],
      0,
    );
    expect(4 * energy * scales.density * scales.velocity ** 2).toBeCloseTo(0.979264, 3);
  }
});

test("the Mach 10 shock on the boundary meets the jump conditions", async () => {
  const state = (await coarsened("dmr", 8)).problem.patches[2].values.map(compileExpression);
  const normal = [Math.sqrt(3) / 2, -0.5];
  const front = 1 / 6 + 1 / Math.sqrt(3) + (10 * 0.1) / normal[0];
  const [behind, ahead] = [front - 1e-9, front + 1e-9].map((x) => {
    const [rho, u, v, p] = state.map((value) => value(x, 1, 0, 0.1));
    const speed = u * normal[0] + v * normal[1] - 10;
    return { rho, invariants: [rho * speed, p + rho * speed ** 2, (3.5 * p) / rho + speed ** 2 / 2] };
  });
  expect([behind.rho, ahead.rho]).toEqual([8, 1.4]);
  expect(behind.invariants).toEqual(ahead.invariants.map((value) => expect.closeTo(value, 10)));
});
