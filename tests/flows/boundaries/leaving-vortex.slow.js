import { describe, expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { contents, scratch } from "../../support/runs.js";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { leavingVortex, reflection } from "./leaving-vortex.js";

const newFolder = scratch();

describe.each(["farfield", "pressure-outlet"])("under 5%% of a vortex's dip comes back from %s", (type) => {
  test.each([
    ["on triangles", { mach: 0.5, swirl: 0.5, generate: "triangles" }],
    ["at a slant", { mach: 0.5, swirl: 0.5, slope: 0.5, h: 1 / 4 }],

    ["on hexahedra", { mach: 0.3, swirl: 0.8, generate: "hexes", h: 1 / 4 }],
  ])("%s", async (_, vortex) => {
    expect((await reflection(leavingVortex({ type, ...vortex }), "gpu")).worst).toBeLessThan(0.05);
  });
});

const expectLittleOfFastVortex = async (type) =>
  expect(
    (await reflection(leavingVortex({ type, mach: 0.85, swirl: 0.8, h: 1 / 4 }), "gpu")).worst,
  ).toBeLessThan(0.05);

test("so it is from a farfield where the vortex has supersonic parts", () =>
  expectLittleOfFastVortex("farfield"));

// It sends back 6%.
test.fails("and from a pressure-outlet", () => expectLittleOfFastVortex("pressure-outlet"));

async function expectPlainSteadyState(type, end) {
  // A jet that spreads as it leaves, at a pressure other than the first.
  const settled = async (time) => {
    const prepared = await prepare({
      mesh: {
        generate: "quads",
        box: [
          [0, 1],
          [0, 1],
        ],
        h: 1 / 6,
      },
      scheme: { order: 3, type: "linear" },
      time,
      initial: { rho: 1, u: 0.5, p: 1 },
      boundary: [
        { on: "xmin", type: "farfield", rho: 1, u: 0.5, v: "0.1*sin(pi*y)", p: 1 },
        {
          on: "xmax",
          type,
          p: "0.95 + 0.02*y",
          ...(type === "farfield" ? { rho: 1, u: 0.5 } : { reflecting: false }),
        },
        { type: "wall" },
      ],
    });
    return (await solve(prepared, { backend: "gpu" }, time.steady ? 1000 : Infinity)).state;
  };
  // An outlet that reflects takes another formula, which on six cells differs by the scheme's error.
  expect(largestDifference(await settled({ end }), await settled({ steady: true }))).toBeLessThan(
    type === "farfield" ? 1e-4 : 5e-3,
  );
}

test.each(["farfield", "pressure-outlet"])(
  "%s leads to the steady state that it has without a memory",
  (type) => expectPlainSteadyState(type, 1000),
);

// Its memory fades over hundreds of crossings.
test.fails("a far field gets there in 50 crossings", () => expectPlainSteadyState("farfield", 100));

test.each(["cpu", "gpu"])("on the %s, a resume while the vortex leaves changes no byte", async (backend) => {
  const input = leavingVortex({ type: "pressure-outlet", mach: 0.5, swirl: 0.5, h: 1, scheme: { order: 3 } });
  const [whole, broken] = [newFolder(), newFolder()];
  const { steps } = await run(input, { out: whole, backend });
  await run(input, { out: broken, backend, steps: Math.floor(steps / 2) });
  await run(input, { out: broken, backend, resume: true });
  expect(contents(broken)).toEqual(contents(whole));
  const other = { ...input, time: { end: 16 }, boundary: [{ type: "farfield" }] };
  expect(await run(other, { out: broken, backend, resume: true })).toMatchObject({ status: "finished" });
});
