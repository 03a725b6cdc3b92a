import { expect, test } from "vitest";
import { implicitLibrary } from "../../../src/scheme/implicit/library.ts";
import { duct } from "../../flows/steady/steady-flows.js";
import { prepare } from "../../support/solver.js";

const library = implicitLibrary((await prepare(duct("hexes", { h: 1 / 2 }))).problem);
const call = (name, ...values) => Array.from(library.f64(name)(...values));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

const N = [2 / 7, -3 / 7, 6 / 7];
const BACK = N.map((part) => -part);
const CHANGE = [0.3, -0.2, 0.5, 0.1, 0.7, -0.4];
const stateAt = (speed) => {
  const u = [speed * N[0] + 0.3, speed * N[1] + 0.2, speed * N[2]];
  return [2, ...u.map((part) => 2 * part), 1.5 / 0.4 + Math.hypot(...u) ** 2, 0.6];
};

/** Of a function of the state, along `CHANGE`. */
function derivative(of, s) {
  const [ahead, behind] = [1e-6, -1e-6].map((step) => of(s.map((value, i) => value + step * CHANGE[i])));
  return ahead.map((value, i) => (value - behind[i]) / 2e-6);
}

test.each([0, 0.4, -0.9, 3])(
  "at a normal speed of %d, what leaves both ways adds up to the flux's derivative",
  (speed) => {
    const s = stateAt(speed);
    const [out, back] = [N, BACK].map((n) => call("side_response", s, s, n, 0, CHANGE));
    const exact = derivative((state) => call("own_flux", state, N), s);
    expect(out.map((value, i) => value - back[i])).toEqual(near(exact, 7));
    if (speed === 3) expect(back).toEqual(near(Array(6).fill(0), 12));
  },
);

test("the viscous response is the derivative of the two-point flux", () => {
  const s = stateAt(0.4);
  const rough = [-0.25, 0, 0, 0, 0, 0];
  const exact = derivative((state) => call("viscous_face_flux", s, state, s, state, rough, rough, N), s);
  const [viscous, inviscid] = [2, 0].map((inverseDistance) =>
    call("side_response", s, s, N, inverseDistance, CHANGE),
  );
  expect(Math.hypot(...exact)).toBeGreaterThan(1e-4);
  expect(viscous.map((value, i) => value - inviscid[i])).toEqual(near(exact, 9));
});

test("a stiff cell takes the secant's step, and no cell more than keeps it positive", () => {
  const s = stateAt(0.4);
  const scaled = (factor) => CHANGE.map((part) => 1e-3 * factor * part);
  // With δ = δ₁ − z c, the root lies at δ₁ / z.
  expect(call("stage_change", s, 1, scaled(1), scaled(0.4), scaled(1 - 20 * 0.4))).toEqual(
    near(scaled(1 / 20), 12),
  );
  expect(call("stage_change", s, 1, scaled(1), scaled(0.4), scaled(0.6))).toEqual(near(scaled(0.6), 12));
  const huge = scaled(-1e6);
  const change = call("stage_change", s, 1, huge, scaled(0), huge);
  expect(library.f64("pressure")(s.map((value, i) => value + change[i]))).toBeGreaterThan(0.75);
});
