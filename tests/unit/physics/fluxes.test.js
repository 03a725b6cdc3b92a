import { describe, test } from "vitest";
import { FLUX_NAMES } from "../../../src/physics/index.ts";
import {
  between,
  conserved,
  dot,
  enthalpy,
  eulerIn,
  fluxOf,
  forAll,
  GAMMA,
  gases,
  movingAt,
  normals,
  physicalFlux,
  plus,
  scaled,
  soundSpeed,
} from "../../support/ideal-gas.js";
import { expectNear } from "../../support/near.js";
import { riemannSolution } from "../../support/riemann.js";

/** Einfeldt (1988): the outermost of each side's own wave and that of the Roe average. */
function einfeldtSpeeds(left, right, normal) {
  const [a, b] = [Math.sqrt(left.rho), Math.sqrt(right.rho)];
  const u = scaled(plus(scaled(left.u, a), right.u, b), 1 / (a + b));
  const c = Math.sqrt((GAMMA - 1) * ((a * enthalpy(left) + b * enthalpy(right)) / (a + b) - dot(u, u) / 2));
  return [
    Math.min(dot(left.u, normal) - soundSpeed(left), dot(u, normal) - c),
    Math.max(dot(right.u, normal) + soundSpeed(right), dot(u, normal) + c),
  ];
}

const TEXTBOOK = {
  hll(left, right, normal) {
    const [slow, fast] = einfeldtSpeeds(left, right, normal);
    if (slow >= 0 || fast <= 0) return physicalFlux(slow >= 0 ? left : right, normal);
    const fluxes = plus(scaled(physicalFlux(left, normal), fast), physicalFlux(right, normal), -slow);
    return scaled(plus(fluxes, plus(conserved(right), conserved(left), -1), slow * fast), 1 / (fast - slow));
  },
  // Across each outer wave the jump conditions give a star state, whose own flux is the answer.
  hllc(left, right, normal) {
    const [slow, fast] = einfeldtSpeeds(left, right, normal);
    if (slow >= 0 || fast <= 0) return physicalFlux(slow >= 0 ? left : right, normal);
    const starPressure = (gas, wave, contact) =>
      gas.p + gas.rho * (wave - dot(gas.u, normal)) * (contact - dot(gas.u, normal));
    const gap = (contact) => starPressure(left, slow, contact) - starPressure(right, fast, contact);
    const contact = gap(0) / (gap(0) - gap(1));
    const [gas, wave] = contact >= 0 ? [left, slow] : [right, fast];
    const push = scaled([0, ...normal, contact], starPressure(gas, wave, contact));
    const swept = plus(scaled(conserved(gas), wave), physicalFlux(gas, normal), -1);
    return plus(push, plus(swept, push), contact / (wave - contact));
  },
  rusanov(left, right, normal) {
    const speed = Math.max(...[left, right].map((gas) => Math.abs(dot(gas.u, normal)) + soundSpeed(gas)));
    const fluxes = plus(physicalFlux(left, normal), physicalFlux(right, normal));
    return scaled(plus(fluxes, plus(conserved(right), conserved(left), -1), -speed), 1 / 2);
  },
};

describe.each([2, 3])("in %iD", (dimension) => {
  const equations = eulerIn(dimension);
  const [gas, normal] = [gases(dimension), normals(dimension)];

  const flux = (name, left, right, n, isLowMach) =>
    fluxOf(equations, name, isLowMach)(conserved(left), conserved(right), n, []);

  test.each(FLUX_NAMES)("%s is the physical flux between equal states", (name) =>
    forAll(gas, normal, (state, n) => expectNear(flux(name, state, state, n), physicalFlux(state, n))),
  );

  test.each(FLUX_NAMES)("%s is the same seen from either side", (name) =>
    forAll(gas, gas, normal, (left, right, n) =>
      expectNear(flux(name, left, right, n), scaled(flux(name, right, left, scaled(n, -1)), -1)),
    ),
  );

  test.each(Object.keys(TEXTBOOK))("%s follows its textbook formula", (name) =>
    forAll(gas, gas, normal, (left, right, n) =>
      expectNear(flux(name, left, right, n), TEXTBOOK[name](left, right, n)),
    ),
  );

  test.each(FLUX_NAMES)(
    "with low-mach, %s sees a jump in velocity scaled by the Mach number over 0.2",
    (name) =>
      forAll(gas, gas, normal, (first, second, n) => {
        const sides = [first, second].map((side) => ({ ...side, u: scaled(side.u, 0.05), p: first.p }));
        const mach = Math.min(
          1,
          Math.max(...sides.map((side) => Math.hypot(...side.u) / soundSpeed(side))) / 0.2,
        );
        const mean = scaled(plus(sides[0].u, sides[1].u), 0.5);
        const near = sides.map((side) => ({ ...side, u: plus(mean, plus(side.u, mean, -1), mach) }));
        expectNear(flux(name, ...sides, n, true), flux(name, ...near, n));
      }),
  );

  test.each(FLUX_NAMES)("low-mach leaves %s alone at a jump in pressure", (name) =>
    forAll(gas, gas, normal, (left, other, n) => {
      const right = { ...other, p: 1.2 * left.p };
      expectNear(flux(name, left, right, n, true), flux(name, left, right, n));
    }),
  );

  test("hll-hllc is HLLC up to a pressure ratio of 1.1, HLL from 1.4, and their mean halfway", () =>
    forAll(gas, gas, normal, (left, other, n) => {
      for (const [ratio, share] of [
        [1.09, 0],
        [1.25, 0.5],
        [1.41, 1],
      ]) {
        const sides = [left, { ...other, p: ratio * left.p }, n];
        const blend = plus(scaled(TEXTBOOK.hllc(...sides), 1 - share), TEXTBOOK.hll(...sides), share);
        expectNear(flux("hll-hllc", ...sides), blend);
      }
    }));

  test.each(["hll", "hllc", "hll-hllc"])("%s is exact for a lone shock of any speed", (name) =>
    forAll(gas, normal, between(1.05, 8), (ahead, n, mach) => {
      const compression = ((GAMMA + 1) * mach ** 2) / ((GAMMA - 1) * mach ** 2 + 2);
      const p = (ahead.p * (2 * GAMMA * mach ** 2 - (GAMMA - 1))) / (GAMMA + 1);
      const speed = dot(ahead.u, n) - mach * soundSpeed(ahead);
      const slowed = movingAt(ahead, n, speed + (mach * soundSpeed(ahead)) / compression);
      const behind = { ...slowed, rho: compression * ahead.rho, p };
      expectNear(flux(name, ahead, behind, n), physicalFlux(speed > 0 ? ahead : behind, n));
    }),
  );

  test("hllc is exact for a lone contact with any slip", () =>
    forAll(gas, gas, normal, (left, other, n) => {
      const right = { ...movingAt(other, n, dot(left.u, n)), p: left.p };
      expectNear(flux("hllc", left, right, n), physicalFlux(dot(left.u, n) > 0 ? left : right, n));
    }));

  test("hllc meets the exact Riemann solver to second order in the jump", () =>
    forAll(gas, gas, normal, (left, jump, n) => {
      const size = 1e-5;
      const right = {
        rho: left.rho + size * jump.rho,
        u: plus(left.u, n, size * jump.u[0]),
        p: left.p - size * jump.p,
      };
      const along = (side) => [side.rho, dot(side.u, n), side.p];
      const [rho, speed, p] = riemannSolution(along(left), along(right), GAMMA)(0);
      expectNear(
        flux("hllc", left, right, n),
        physicalFlux({ ...movingAt(left, n, speed), rho, p }, n),
        1e-8,
      );
    }));
});
