import { expect, test } from "vitest";
import { drawnFields } from "../../../src/web/draw/fields.ts";
import { prepare, unitBox } from "../../support/solver.js";
import { wgslRunner } from "../../support/wgsl-function.js";

const run = wgslRunner();

const GAS = { rho: 2, u: 30, v: -40, p: 7000 };
const FLAT = {
  density: 2,
  pressure: 7000,
  "x-velocity": 30,
  "y-velocity": -40,
  speed: 50,
  "Mach number": 5 / 7,
  "entropy function": 7000 / 2 ** 1.4,
};
const CASES = [
  [{ type: "euler" }, 2, GAS, FLAT],
  [
    { type: "navier-stokes", viscosity: 1, "gas-constant": 10, scalars: ["dye"] },
    3,
    { ...GAS, w: 120, dye: 0.25 },
    { ...FLAT, "z-velocity": 120, speed: 130, "Mach number": 13 / 7, temperature: 350, dye: 0.25 },
  ],
  [{ type: "advection", velocity: [1, 0] }, 2, { q: -3 }, { q: -3 }],
];

test.each(CASES)(
  "the fields of %j have the case's values and units",
  async (equations, dimension, initial, wanted) => {
    const mesh = { generate: dimension === 2 ? "quads" : "hexes", box: unitBox(dimension), h: 0.5 };
    const { problem, initialState } = await prepare({
      mesh,
      equations,
      initial,
      time: { end: 1 },
      boundary: [{ type: "outflow" }],
    });
    const fields = drawnFields(problem);
    const state = [...initialState.subarray(0, problem.equations.variableCount)];
    const shader = {
      library: problem.equations.library,
      body: `let primitive = primitives(state_of(${state.map((_, i) => `x[${i}]`)}));`,
      results: fields.map(({ wgsl }) => wgsl),
    };
    const [values] = await run(shader, [state]);
    const ratios = fields.map(({ label }, i) => [label, values[i] / wanted[label]]);
    expect(Object.fromEntries(ratios)).toEqual(
      Object.fromEntries(Object.keys(wanted).map((label) => [label, expect.closeTo(1, 4)])),
    );
    expect(shader.results.join()).not.toContain("dye");
  },
);
