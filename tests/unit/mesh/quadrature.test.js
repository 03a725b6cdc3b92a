import { describe, expect, test } from "vitest";
import { CellQuadrature } from "../../../src/mesh/geometry/cell-quadrature.ts";
import { faceRule } from "../../../src/mesh/geometry/face-quadrature.ts";
import { SHAPES } from "../../../src/mesh/shapes.ts";
import { expectNear } from "../../support/near.js";

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
const sum = (values) => values.reduce((total, x) => total + x, 0);
const product = (values) => values.reduce((total, x) => total * x, 1);

/** The mean of a monomial with these powers, over the shape with its right angles at the origin. */
const overCube = (powers) => product(powers.map((n) => 1 / (n + 1)));
const overSimplex = (powers) =>
  (factorial(powers.length) * product(powers.map(factorial))) / factorial(sum(powers) + powers.length);
const overPrism = ([a, b, c]) => overSimplex([a, b]) / (c + 1);
const overPyramid = ([a, b, c]) =>
  (3 * overCube([a, b]) * factorial(c) * factorial(a + b + 2)) / factorial(a + b + c + 3);

// biome-ignore format: a table
const FIGURES = {
  edge: [[[0], [1]], overCube],
  triangle: [[[0, 0], [1, 0], [0, 1]], overSimplex],
  square: [[[0, 0], [1, 0], [1, 1], [0, 1]], overCube],
  tetrahedron: [[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], overSimplex],
  pyramid: [[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]], overPyramid],
  prism: [[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]], overPrism],
  cube: [[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], overCube],
};

function powersUpTo(degree, dimension) {
  if (dimension === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, n) =>
    powersUpTo(degree - n, dimension - 1).map((rest) => [n, ...rest]),
  ).flat();
}

function expectExact(points, weights, degree, mean) {
  const monomials = powersUpTo(degree, points[0].length);
  const ruleMean = (powers) =>
    sum(points.map((point, q) => weights[q] * product(powers.map((n, axis) => point[axis] ** n))));
  expect(Math.min(...weights)).toBeGreaterThan(0);
  expectNear(monomials.map(ruleMean), monomials.map(mean), 1e-13);
}

describe.each([2, 3, 4, 5, 6])("every monomial up to degree %i has its exact mean", (degree) => {
  test.each(["edge", "triangle", "square"])("by the face rule on the %s", (name) => {
    const [corners, mean] = FIGURES[name];
    const { weights, cornerWeights } = faceRule(corners.length, degree);
    const points = Array.from(weights, (_, q) =>
      corners[0].map((_, axis) =>
        sum(corners.map((at, i) => cornerWeights[q * corners.length + i] * at[axis])),
      ),
    );
    expectExact(points, weights, degree, mean);
  });

  test.each(Object.keys(FIGURES).slice(1))("by the cell rule on the %s", (name) => {
    const [corners, mean] = FIGURES[name];
    const dimension = corners[0].length;
    const shape = SHAPES.findIndex((s) => s.dimension === dimension && s.corners.length === corners.length);
    const rule = new CellQuadrature(dimension, degree);
    rule.placeOnCorners(shape, Float64Array.from(corners.flat()));
    const points = Array.from({ length: rule.count }, (_, q) =>
      rule.points.slice(q * dimension, (q + 1) * dimension),
    );
    expectExact(points, rule.weights.slice(0, rule.count), degree, mean);
  });
});
