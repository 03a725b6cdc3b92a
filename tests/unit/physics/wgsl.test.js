// The build translates the .wgsl files to f64. Here a device runs them as they are, which holds the translation to them.
// Every flux and boundary in the tables is tried, so a new one needs no line here.
import fc from "fast-check";
import { describe, test } from "vitest";
import { createEquations, FLUX_NAMES } from "../../../src/physics/index.ts";
import { components } from "../../../src/wgsl/state.ts";
import { list } from "../../../src/wgsl/template.ts";
import { between, conserved, eulerIn, GAMMA, gases, normals, scaled } from "../../support/ideal-gas.js";
import { expectNear } from "../../support/near.js";
import { wgslRunner } from "../../support/wgsl-function.js";

const runWgsl = wgslRunner();
const F32_TOLERANCE = 2e-5;
const INPUT_COUNT = 8;
const SHIFT = -0.3;

const numbers = (count, low, high) => fc.tuple(...Array(count).fill(between(low, high)));

const gasFlow = (dimension) => ({
  equations: eulerIn(dimension),
  states: gases(dimension).map(conserved),
  wholeStates: gases(dimension).map(({ rho, u, p }) => [rho, ...u, p]),
});

function dyedFlow() {
  const scalars = ["a", "b"].map((name) => ({ name, least: 0, greatest: 2, isBounded: true }));
  const { states, wholeStates } = gasFlow(2);
  return {
    equations: createEquations({ type: "euler", parameters: { gamma: GAMMA, scalars }, dimension: 2 }),
    states: fc.tuple(states, numbers(2, 0, 0.3)).map((parts) => parts.flat()),
    wholeStates,
  };
}

function advection(dimension) {
  const velocity = Array(dimension).fill({ kind: "number", value: 1 });
  return {
    equations: createEquations({ type: "advection", parameters: { velocity }, dimension }),
    states: numbers(1, -2, 2),
    wholeStates: numbers(dimension + 1, -2, 2),
  };
}

describe.each([
  ["a gas in 2D", gasFlow(2)],
  ["a gas in 3D", gasFlow(3)],
  ["a gas with scalars", dyedFlow()],
  ["advection in 2D", advection(2)],
  ["advection in 3D", advection(3)],
])("for %s, the WGSL agrees with f64", (_, { equations, states, wholeStates }) => {
  const { dimension, variableCount } = equations;

  /** Both forms get two states `a` and `b`, a normal `n` and `values`, and give a state. */
  async function expectAgreement(
    givens,
    result,
    exact,
    valueLists = wholeStates,
    directions = normals(dimension),
  ) {
    const library = equations.library.with({
      INPUT_COUNT,
      POINTS: 2,
      IS_ADVECTED: !equations.isGas,
      ...givens,
    });
    const padded = valueLists.map((values) => [...values, ...Array(INPUT_COUNT - values.length).fill(0)]);
    const samples = fc.sample(fc.tuple(states, states, directions, padded), {
      seed: 1,
      numRuns: 300,
    });
    const read = (start, count) => list(count, (i) => `x[${start + i}]`);
    const body = `let a = state_of(${read(0, variableCount)});
  let b = state_of(${read(variableCount, variableCount)});
  let n = Vector(${read(2 * variableCount, dimension)});
  let values = Inputs(${read(2 * variableCount + dimension, INPUT_COUNT)});
  let result = ${result};`;
    const rows = await runWgsl(
      { library, body, results: components(variableCount, "result") },
      samples.map((sample) => sample.flat()),
    );
    const f64 = new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...args) =>
            library.f64(name)(...args),
      },
    );
    samples.forEach((sample, row) => {
      expectNear(rows[row], exact(f64, ...sample), F32_TOLERANCE);
    });
  }

  const fluxes = equations.isGas
    ? FLUX_NAMES.flatMap((name) => [
        [name, false],
        [name, true],
      ])
    : [["upwind", false]];

  test.each(fluxes)("on the flux %s, low-mach %s", (name, isLowMach) =>
    expectAgreement(
      equations.fluxGivens(name, isLowMach),
      "net_outflow(face_flux(a, b, n, values, vec2f(1.0, 1.25)), a, b, a, n)",
      // The flux must outlast the calls of other functions.
      (f64, a, b, n, values) => f64.net_outflow(f64.face_flux(a, b, n, values, [1, 1.25]), a, b, a, n),
    ),
  );

  test.each(Object.entries(equations.boundaries))("on the boundary %s", (_, boundary) =>
    expectAgreement(
      equations.boundaryGivens(boundary),
      `outer_state(a, b, n, values, ${SHIFT})`,
      (f64, a, b, n, values) => f64.outer_state(a, b, n, values, SHIFT),
      boundary.keys === "state" ? wholeStates : numbers(INPUT_COUNT, 0.3, 3),
      // A reservoir's direction must point into the mesh.
      boundary.isInflow ? normals(dimension).map((n) => n.map((part) => -Math.abs(part))) : undefined,
    ),
  );

  test("on the fastest speed, and the factor on a face's deviations that keeps it admissible", async () => {
    await expectAgreement({}, "max_wave_speed(a, 1.5) * b", (f64, a, b) =>
      scaled(b, f64.max_wave_speed(a, 1.5)),
    );
    await expectAgreement({}, "positivity_factor(a, Deviations(0.25 * b, -0.25 * b)) * a", (f64, a, b) =>
      scaled(a, f64.positivity_factor(a, [scaled(b, 0.25), scaled(b, -0.25)])),
    );
  });

  if (!equations.isGas) return;

  test.each([
    ["to_characteristic", false],
    ["from_characteristic", false],
    ["to_characteristic", true],
    ["from_characteristic", true],
  ])("on %s, low-mach %s", (name, isLowMach) =>
    expectAgreement({ IS_LOW_MACH: isLowMach }, `${name}(eigensystem_at(a, n), b)`, (f64, a, b, n) =>
      f64[name](f64.eigensystem_at(a, n), b),
    ),
  );
});
