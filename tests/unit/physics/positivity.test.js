import fc from "fast-check";
import { expect, test } from "vitest";
import {
  between,
  conserved,
  eulerIn,
  forAll,
  GAMMA,
  gases,
  plus,
  primitive,
} from "../../support/ideal-gas.js";

const shareOf = (gas, deviations) =>
  eulerIn(gas.u.length).library.with({ POINTS: deviations.length }).f64("positivity_factor")(
    conserved(gas),
    deviations,
  );

test.each([2, 3])("in %iD, face values keep a tenth of the average's density and pressure", (dimension) => {
  const deviation = fc.tuple(...Array(dimension + 2).fill(between(-5, 5)));
  forAll(gases(dimension), fc.tuple(deviation, deviation, deviation), (gas, deviations) => {
    const theta = shareOf(gas, deviations);
    for (const point of deviations) {
      const { rho, p } = primitive(plus(conserved(gas), point, theta));
      expect(Math.min(rho / gas.rho, p / gas.p)).toBeGreaterThan(0.1 - 1e-12);
    }
  });
});

test.each([
  ["density and pressure that fall to a fifth", -1.6, -0.8, 1],
  ["a density that falls to minus the average", -4, 0, 0.9 / 2],
  ["a pressure that falls to minus twice the average", 0, -3, 0.9 / 3],
  ["both at once", -4, -3, 0.9 / 3],
])("a face value with %s is scaled no more than it must be", (_, densityChange, pressureChange, theta) => {
  const deviations = [
    [1, 0, 0, 1],
    [densityChange, 0, 0, pressureChange / (GAMMA - 1)],
  ];
  expect(shareOf({ rho: 2, u: [0, 0], p: 1 }, deviations)).toBeCloseTo(theta, 12);
});

test.each([
  ["at rest", 0, 0.9 / 3],
  ["in hypersonic flow", 100, 0.9 / (8 * 3)],
])("%s, a face does not carry off more pressure than its cell has", (_, u, theta) => {
  const deviations = Array(2).fill([0, 0, 0, 3 / (GAMMA - 1)]);
  expect(shareOf({ rho: 2, u: [u, 0], p: 1 }, deviations)).toBeCloseTo(theta, 9);
});
