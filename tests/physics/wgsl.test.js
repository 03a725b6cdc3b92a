// Every flux and boundary in the tables is held to its f64 form, so a new one needs no line here.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stateType } from "../../shaders/state.wgsl.ts";
import { list } from "../../src/common/wgsl.ts";
import { createEquations, FLUX_NAMES } from "../../src/physics/index.ts";
import { components } from "../../src/physics/state-code.ts";
import { between, conserved, dot, eulerIn, gases, normals, plus } from "../support/ideal-gas.js";
import { expectNear } from "../support/near.js";
import { wgslRunner } from "../support/wgsl-function.js";

const runWgsl = wgslRunner();
const F32_TOLERANCE = 2e-5;
const VALUE_COUNT = 8;
/** What a boundary's memory adds. */
const SHIFT = -0.3;

const numbers = (count, low, high) => fc.tuple(...Array(count).fill(between(low, high)));

function gasFlow(dimension) {
  const gas = gases(dimension);
  return {
    equations: eulerIn(dimension),
    fluxNames: FLUX_NAMES,
    states: gas.map(conserved),
    wholeStates: gas.map(({ rho, u, p }) => [rho, ...u, p]),
  };
}

function advection(dimension) {
  const velocity = Array(dimension).fill({ kind: "number", value: 1 });
  return {
    equations: createEquations({ type: "advection", parameters: { velocity }, dimension }),
    fluxNames: FLUX_NAMES.slice(0, 1),
    states: numbers(1, -2, 2),
    wholeStates: numbers(dimension + 1, -2, 2),
  };
}

describe.each([
  ["a gas in 2D", gasFlow(2)],
  ["a gas in 3D", gasFlow(3)],
  ["advection in 2D", advection(2)],
  ["advection in 3D", advection(3)],
])("for %s, the WGSL agrees with f64", (_, { equations, fluxNames, states, wholeStates }) => {
  const { dimension, width, wgsl } = equations;
  const preamble = `alias Inputs = array<f32, ${VALUE_COUNT}>;
${stateType({ equations })}`;

  /** Both forms get two states `a` and `b`, a normal `n` and `values`. The WGSL `result` is a state. */
  async function expectAgreement({ code, result, exact, valueLists = wholeStates }) {
    const padded = valueLists.map((values) => [...values, ...Array(VALUE_COUNT - values.length).fill(0)]);
    const samples = fc.sample(fc.tuple(states, states, normals(dimension), padded), {
      seed: 1,
      numRuns: 300,
    });
    const read = (start, count) => list(count, (i) => `x[${start + i}]`);
    const body = `let a = state_of(${read(0, width)});
  let b = state_of(${read(width, width)});
  let n = Vector(${read(2 * width, dimension)});
  let values = Inputs(${read(2 * width + dimension, VALUE_COUNT)});
  let result = ${result};`;
    const rows = await runWgsl(
      { code: `${preamble}\n${code}`, body, results: components(width, "result") },
      samples.map((sample) => sample.flat()),
    );
    samples.forEach((sample, row) => {
      const [a, b, n, values] = sample.map((part) => Float64Array.from(part));
      const out = new Float64Array(width);
      exact({ inner: a, average: b, normal: n, values }, out);
      expectNear(rows[row], out, F32_TOLERANCE);
    });
  }

  const fluxes = fluxNames.flatMap((name) => [false, true].map((isLowMach) => [name, isLowMach]));

  test.each(fluxes)("on the flux %s, low-mach %s", (name, isLowMach) =>
    expectAgreement({
      code: wgsl.flux(name, isLowMach),
      result: "face_flux(a, b, n, values) - own_flux(a, n)",
      exact(point, out) {
        const own = new Float64Array(width);
        equations.flux(name, isLowMach)({ ...point, average: point.inner }, point.average, out);
        equations.ownFlux(point.inner, point.normal, own);
        out.set(plus(out, own, -1));
      },
    }),
  );

  test.each(Object.entries(equations.boundaries))("on the boundary %s", (type, boundary) =>
    expectAgreement({
      code: `const shift = ${SHIFT};
fn outer_state(inner: State, average: State, n: Vector, values: Inputs) -> State { ${boundary.wgsl(dimension)} }`,
      result: "outer_state(a, b, n, values)",
      exact: (point, out) => equations.outerState(type)({ ...point, shift: SHIFT }, out),
      valueLists: boundary.keys === "state" ? wholeStates : numbers(VALUE_COUNT, 0.3, 3),
    }),
  );

  test("on the fastest speed, and the share of a face's deviations that keeps it admissible", async () => {
    await expectAgreement({
      code: "",
      result: "fastest_speed(a, 1.5) * b",
      exact: ({ inner, average }, out) =>
        out.set(average.map((x) => x * equations.fastestSpeed(inner, 0, 1.5))),
    });
    const shares = new Set();
    await expectAgreement({
      code: `alias Points = array<State, 2>;\n${wgsl.positivity(2)}`,
      result: "positive_share(a, Points(0.25 * b, -0.25 * b)) * a",
      exact({ inner, average }, out) {
        const deviations = Float64Array.from(
          [0.25, -0.25].flatMap((by) => Array.from(average, (x) => by * x)),
        );
        const share = equations.positiveShare(inner, deviations);
        shares.add(share < 1 - 1e-9);
        out.set(inner.map((x) => share * x));
      },
    });
    expect(shares.size).toBe(equations.pressure ? 2 : 1);
  });

  if (!equations.characteristics) return;

  test.each([
    ["to_fields", false, "fromConserved"],
    ["from_fields", false, "toConserved"],
    ["to_fields", true, "fromConserved"],
    ["from_fields", true, "toConserved"],
  ])("on the characteristic projection %s, low-mach %s", (name, isLowMach, matrix) =>
    expectAgreement({
      code: wgsl.waves(isLowMach),
      result: `${name}(waves_at(a, n), b)`,
      exact({ inner, average, normal }, out) {
        const waves = equations.characteristics(isLowMach);
        waves.placeAt(inner, normal);
        out.set(out.map((_, row) => dot(average, waves[matrix].subarray(row * width))));
      },
    }),
  );
});
