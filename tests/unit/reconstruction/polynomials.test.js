import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { CellQuadrature } from "../../../src/mesh/geometry/cell-quadrature.ts";
import { faceRule } from "../../../src/mesh/geometry/face-quadrature.ts";
import { nodePoint, sideNodes } from "../../../src/mesh/geometry/geometry.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { mixedSolids } from "../../support/mixed-solids.js";
import { seededRandom, shaken, unitBox } from "../../support/solver.js";

/** A sum of powers of random linear forms, which has every monomial up to the degree. */
function randomPolynomial(degree, random) {
  const forms = Array.from({ length: 3 }, () => [0.5, random() - 0.5, random() - 0.5, random() - 0.5]);
  return ([x, y, z = 0]) =>
    forms.reduce((sum, [a, b, c, d]) => sum + (a + b * x + c * y + d * z) ** degree, 0);
}

/** The greatest error at a cell's Gauss points, when one of its stencils fits a polynomial of its own degree. */
function fitError(mesh, cell, operators, index, periodic, random) {
  const { dimension } = mesh;
  const { members, matrix, degree } = operators.stencils[index];
  const polynomial = randomPolynomial(degree, random);
  const quadrature = new CellQuadrature(dimension, degree);
  const centre = (of, axis) => mesh.cellCentroids[of * dimension + axis];
  const average = (of) => {
    quadrature.placeOnCell(mesh, of);
    // Across periodic sides, the polynomial goes on into the nearest wall ghost.
    const shift = (axis) => (periodic ? Math.round(centre(cell, axis) - centre(of, axis)) : 0);
    let sum = 0;
    for (let q = 0; q < quadrature.count; q++) {
      const point = quadrature.points.subarray(q * dimension, (q + 1) * dimension);
      sum += quadrature.weights[q] * polynomial(point.map((x, axis) => x + shift(axis)));
    }
    return sum;
  };
  const own = average(cell);
  const differences = Array.from(members, (member) => average(member) - own);
  const coefficients = Array.from({ length: matrix.length / members.length }, (_, row) =>
    differences.reduce(
      (sum, difference, column) => sum + difference * matrix[row * members.length + column],
      0,
    ),
  );
  let worst = 0;
  for (let side = mesh.cellSideStart[cell], face = 0; side < mesh.cellSideStart[cell + 1]; side++, face++) {
    const corners = sideNodes(mesh, side).map((node) => nodePoint(mesh, node));
    const rule = faceRule(corners.length, operators.plan.stencils[0].degree);
    const basis = operators.basis.valuesOnFace(face);
    for (let q = 0; q < rule.pointCount; q++) {
      const point = corners[0].map((_, axis) =>
        corners.reduce(
          (sum, corner, i) => sum + rule.cornerWeights[q * corners.length + i] * corner[axis],
          0,
        ),
      );
      const value = coefficients.reduce(
        (sum, a, l) => sum + a * basis[l * operators.plan.pointsPerFace + q],
        own,
      );
      worst = Math.max(worst, Math.abs(value - polynomial(point)));
    }
  }
  return worst;
}

/** Checks the first cell, which is in a corner of some meshes, and about `samples` others. */
function survey(raw, scheme, { periodic = false, samples = 40, seed = 1 } = {}) {
  const mesh = buildMesh(raw, { periodic: periodic ? ["x", "y"] : [] });
  const random = seededRandom(seed);
  const byShape = Object.fromEntries(
    Object.entries(planCells(mesh, scheme)).map(([shape, plan]) => [shape, new CellOperators(mesh, plan)]),
  );
  const result = { worst: 0, cells: 0, reduced: 0, atWall: 0, shapes: new Set() };
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (cell > 0 && random() > samples / mesh.cellCount) continue;
    const operators = byShape[mesh.cellShapes[cell]];
    operators.build(cell);
    result.cells++;
    result.shapes.add(mesh.cellShapes[cell]);
    if (operators.stencils[0].degree < scheme.order - 1) result.reduced++;
    else if (mesh.sideTwins.subarray(mesh.cellSideStart[cell], mesh.cellSideStart[cell + 1]).includes(-1))
      result.atWall++;
    operators.stencils.forEach(({ degree }, index) => {
      if (degree > 0)
        result.worst = Math.max(result.worst, fitError(mesh, cell, operators, index, periodic, random));
    });
  }
  return result;
}

const generated = (generate, dimension, h, seed) =>
  generateMesh({ generate, box: unitBox(dimension), h, seed });

describe.each(["triangles", "quads", "mixed"])("on %s", (kind) => {
  test.each([3, 4, 5, 6, 7])("order %i reproduces polynomials, also at walls", (order) => {
    const { worst, reduced, atWall } = survey(generated(kind, 2, 1 / 10), { type: "teno", order });
    expect(worst).toBeLessThan(5e-11);
    expect(reduced).toBe(0);
    expect(atWall).toBeGreaterThan(3);
  });

  test.each([3, 4, 5, 6])("order %i reproduces polynomials across periodic sides", (order) => {
    const { worst, reduced } = survey(
      generated(kind, 2, 1 / 14),
      { type: "teno", order },
      { periodic: true },
    );
    expect(worst).toBeLessThan(1e-12);
    expect(reduced).toBe(0);
  });
});

describe.each([
  ["tetrahedra", () => generated("tets", 3, 1 / 6), 1],
  ["hexahedra", () => generated("hexes", 3, 1 / 8), 1],
  ["warped hexahedra", () => shaken(generated("hexes", 3, 1 / 8), 0.02), 1],
  ["prisms", () => generated("prisms", 3, 1 / 8), 1],
  ["all four solids", () => mixedSolids(7), 4],
])("on %s", (_, make, shapeCount) => {
  const raw = make();
  test.each([3, 4, 5, 6])("order %i reproduces polynomials", (order) => {
    const { worst, cells, reduced, shapes } = survey(
      raw,
      { type: "teno", order },
      { samples: 5 * shapeCount },
    );
    expect(worst).toBeLessThan(1e-10);
    expect(shapes.size).toBe(shapeCount);
    // Only cells at the boundary may lack the depth for the highest degrees.
    expect(reduced).toBeLessThanOrEqual(order < 5 ? 0 : cells / 2);
  });
});

test("WENO's directional stencils reproduce polynomials of the full degree", () => {
  const mesh = buildMesh(generated("triangles", 2, 1 / 16), { periodic: ["x", "y"] });
  const operators = new CellOperators(mesh, planCells(mesh, { type: "weno", order: 5 })[0]);
  operators.build(100);
  expect(operators.stencils.map(({ degree }) => degree)).toEqual([4, 4, 4, 4]);
  expect(fitError(mesh, 100, operators, 2, true, seededRandom(3))).toBeLessThan(1e-12);
});

test("any mesh, however shaken, sheared or stretched, reproduces the polynomials that it keeps", () => {
  const property = fc.property(
    fc.constantFrom("triangles", "quads", "mixed"),
    fc.integer({ min: 3, max: 6 }),
    fc.integer({ min: 1, max: 1000 }),
    fc.double({ min: 0, max: 3, noNaN: true }),
    fc.double({ min: -1, max: 1, noNaN: true }),
    (kind, order, seed, decades, shear) => {
      const raw = shaken(generated(kind, 2, 1 / 8, seed), 0.015, seed);
      const nodes = raw.nodes.map((x, i) => (i % 2 ? x / 10 ** decades + shear * raw.nodes[i - 1] : x));
      const { worst, reduced, cells } = survey(
        { ...raw, nodes },
        { type: "teno", order },
        { samples: 10, seed },
      );
      expect(worst).toBeLessThan(1e-10);
      expect(reduced).toBeLessThan(cells / 2);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 15 });
});
