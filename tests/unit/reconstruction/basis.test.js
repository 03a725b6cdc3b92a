import { expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { faceRule } from "../../../src/mesh/geometry/face-quadrature.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { CellBasis } from "../../../src/reconstruction/fit/basis.ts";
import { factorial } from "../../../src/reconstruction/fit/monomials.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { unitBox } from "../../support/solver.js";

test("the sum of squared coefficients is the smoothness indicator", () => {
  const mesh = buildMesh(generateMesh({ generate: "quads", box: unitBox(2), h: 0.5 }));
  const { fromMonomials } = new CellBasis(planCells(mesh, { type: "teno", order: 4 })[1]);
  // 2x + 3xy + y³, in the order x, y, x², xy, y², x³, x²y, xy², y³.
  const monomials = [2, 0, 0, 3, 0, 0, 0, 0, 1];
  const rows = monomials.map((_, row) =>
    monomials.reduce((sum, a, m) => sum + fromMonomials[9 * row + m] * a, 0),
  );
  // Over [−½, ½]²: (2 + 3y)², (3x + 3y²)², the mixed derivative once, (6y)² and 6².
  const exact = 4 + 9 / 12 + (9 / 12 + 9 / 80) + 9 + 36 / 12 + 36;
  expect(rows.reduce((sum, a) => sum + a * a, 0)).toBeCloseTo(exact, 11);
});

test("a triangle's indicator measures length by the root of its area", () => {
  const mesh = buildMesh(generateMesh({ generate: "triangles", box: unitBox(2), h: 0.5 }));
  const { fromMonomials } = new CellBasis(planCells(mesh, { type: "teno", order: 3 })[0]);
  const betaOfSquare = [0, 1, 2].reduce((sum, row) => sum + fromMonomials[5 * row + 2] ** 2, 0);
  // x² has the derivatives 2x and 2, and a mean of 1/24 on the triangle with unit edges.
  const area = Math.sqrt(3) / 4;
  expect(betaOfSquare).toBeCloseTo((area * 4) / 24 + area ** 2 * 4, 12);
});

test("a tetrahedron's indicator measures length by the cube root of its volume", () => {
  const mesh = buildMesh(generateMesh({ generate: "tets", box: unitBox(3), h: 1 }));
  const [plan] = Object.values(planCells(mesh, { type: "teno", order: 3 }));
  // x has the one derivative 1, and the tetrahedron with unit edges has a volume of √2/12.
  expect(new CellBasis(plan).fromMonomials[0] ** 2).toBeCloseTo((Math.SQRT2 / 12) ** (2 / 3), 12);
});

test.each([2, 3, 4, 5, 6])("the triangle rule of degree %i is exact", (degree) => {
  const { weights, cornerWeights } = faceRule(3, degree);
  for (let a = 0; a <= degree; a++) {
    const b = degree - a;
    const mean = weights.reduce(
      (sum, w, q) => sum + w * cornerWeights[3 * q] ** a * cornerWeights[3 * q + 1] ** b,
      0,
    );
    expect(mean).toBeCloseTo((2 * factorial(a) * factorial(b)) / factorial(degree + 2), 14);
  }
});

test("a stencil does not reach through a thin body", () => {
  const spec = {
    generate: "triangles",
    box: unitBox(2),
    cutout: [
      [0.49, 0.51],
      [0, 0.8],
    ],
    h: 1 / 25,
  };
  const mesh = buildMesh(generateMesh(spec));
  const operators = new CellOperators(mesh, planCells(mesh, { type: "teno", order: 6 })[0]);
  const x = (cell) => mesh.cellCentroids[2 * cell];
  const beside = [...mesh.cellShapes.keys()].filter(
    (c) => x(c) > 0.44 && x(c) < 0.5 && mesh.cellCentroids[2 * c + 1] < 0.4,
  );
  expect(beside.length).toBeGreaterThan(10);
  for (const cell of beside) {
    operators.build(cell);
    expect(Math.max(...operators.stencils.flatMap(({ members }) => Array.from(members, x)))).toBeLessThan(
      0.49,
    );
  }
});
