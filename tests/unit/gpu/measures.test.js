import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cellVolume } from "../../../src/scheme/time/step-bounds.ts";
import { NONE, prepare, START, seededRandom, withBackend } from "../../support/solver.js";

const SIMPLE = ["scheme.order=3", "scheme.type=linear", "scheme.variables=conserved"];

/** An f64 as a whole number of 2⁻²⁵⁰. */
const whole = (value) => BigInt(value * 2 ** 250);

/** The sum of the products, rounded once. Volumes have the 48 bits that the device is given. */
function exactIntegral(problem, state) {
  let sum = 0n;
  state.forEach((value, cell) => {
    const volume = cellVolume(problem, cell);
    const unit = 2 ** (Math.floor(Math.log2(volume)) - 47);
    sum += whole(Math.round(volume / unit) * unit) * whole(value);
  });
  return Number(sum) / 2 ** 500;
}

describe.each(["llvmpipe", "swiftshader"])("on %s", (adapter) => {
  test("totals are exact over all of f32's range, and reads come in pieces", async () => {
    const prepared = await prepare("advection", { set: [...SIMPLE, "mesh.h=1/23"] });
    const { problem, initialState } = prepared;
    // More than one workgroup's worth.
    expect(problem.mesh.cellCount).toBeGreaterThan(1024);
    await withBackend(prepared, { backend: "gpu", adapter, maxChunkBytes: 2 ** 14 }, async (backend) => {
      const check = async (seed, power, spread) => {
        const random = seededRandom(seed);
        const state = initialState.map(() =>
          Math.fround((random() - 0.5) * 2 ** (power + spread * random())),
        );
        await backend.load(state, START);
        const { totals, cellStates } = await backend.measure(Int32Array.of(1000, 3), NONE);
        expect(totals).toEqual({ mass: exactIntegral(problem, state), min_q: Math.min(...state) });
        expect([...cellStates]).toEqual([state[1000], state[3]]);
        expect(await backend.read()).toEqual(state);
      };
      const inputs = [fc.integer({ min: 1, max: 1e6 }), fc.integer({ min: -100, max: 60 }), fc.nat(60)];
      await fc.assert(fc.asyncProperty(...inputs, check), { seed: 1, numRuns: 12 });

      for (const flaw of [NaN, Infinity, -Infinity]) {
        await backend.load(initialState.with(700, flaw), START);
        expect((await backend.measure(NONE, NONE)).totals).toEqual({ mass: NaN, min_q: NaN });
      }
    });
  });

  test("a gas's totals, residual and wall pressures are those of f64", async () => {
    const prepared = await prepare("dmr", {
      set: [...SIMPLE, "mesh.h=1/4", "initial.rho=1 + x*y", "initial.p=30 + x"],
    });
    Object.assign(prepared.problem, { isSteady: true, endTime: Infinity });
    const sides = prepared.problem.patches[0].sides;
    const [ours, truth] = await Promise.all(
      [{ backend: "gpu", adapter }, { backend: "cpu" }].map((options) =>
        withBackend(prepared, options, async (backend) => {
          await backend.advance(1, Infinity);
          const { totals, residuals, sidePressures } = await backend.measure(NONE, sides);
          return [...Object.values(totals), ...residuals, ...sidePressures];
        }),
      ),
    );
    expect(ours.length).toBe(6 + sides.length);
    for (const [i, value] of truth.entries()) expect(ours[i] / value).toBeCloseTo(1, 4);
  });
});
