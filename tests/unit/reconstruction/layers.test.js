import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { CellQuadrature } from "../../../src/mesh/geometry/cell-quadrature.ts";
import { faceRule } from "../../../src/mesh/geometry/face-quadrature.ts";
import { nodePoint, sideNodes } from "../../../src/mesh/geometry/geometry.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { prepare, solve, unitBox } from "../../support/solver.js";

/** The greatest error at the Gauss points of each of a sample of cells, which must all keep their order. Ascending. */
function faceErrors(raw, order, field) {
  const mesh = buildMesh(raw);
  const [plan] = Object.values(planCells(mesh, { type: "linear", order }));
  const operators = new CellOperators(mesh, plan);
  const { dimension } = mesh;
  const quadrature = new CellQuadrature(dimension, 6);
  const average = (cell) => {
    quadrature.placeOnCell(mesh, cell);
    const at = (q) => field(...quadrature.points.subarray(q * dimension, (q + 1) * dimension));
    return quadrature.weights
      .subarray(0, quadrature.count)
      .reduce((sum, weight, q) => sum + weight * at(q), 0);
  };
  const errors = new Float64Array(31);
  for (let sample = 0; sample < errors.length; sample++) {
    const cell = Math.floor(((sample + 0.5) * mesh.cellCount) / errors.length);
    operators.build(cell);
    expect(operators.isReduced).toBe(false);
    const { members, matrix } = operators.stencils[0];
    const own = average(cell);
    const differences = Array.from(members, (member) => average(member) - own);
    const coefficients = Array.from({ length: operators.basis.unknowns }, (_, row) =>
      differences.reduce((sum, x, column) => sum + x * matrix[row * members.length + column], 0),
    );
    for (let face = 0; face < plan.faceCount; face++) {
      const corners = sideNodes(mesh, mesh.cellSideStart[cell] + face).map((node) => nodePoint(mesh, node));
      const { pointCount, cornerWeights } = faceRule(corners.length, order - 1);
      const basis = operators.basis.valuesOnFace(face);
      for (let q = 0; q < pointCount; q++) {
        const point = corners[0].map((_, axis) =>
          corners.reduce((sum, corner, i) => sum + cornerWeights[q * corners.length + i] * corner[axis], 0),
        );
        const value = coefficients.reduce((sum, a, l) => sum + a * basis[l * plan.pointsPerFace + q], own);
        errors[sample] = Math.max(errors[sample], Math.abs(value - field(...point)));
      }
    }
  }
  return errors.sort();
}

/** A Cartesian mesh with its nodes moved. */
function mapped(generate, dimension, cells, place) {
  const raw = generateMesh({ generate, box: unitBox(dimension), h: 1 / cells });
  for (let at = 0; at < raw.nodes.length; at += dimension)
    raw.nodes.set(place(...raw.nodes.subarray(at, at + dimension)), at);
  return raw;
}

const DEPTH = 0.02;
const grown = (y) => (DEPTH * (4 ** y - 1)) / 3;
const across = (...point) => Math.sin((3 * (Math.hypot(...point) - 1)) / DEPTH) * (1 + point[0]);

const arcs = (x, y) => [Math.sin(x), Math.cos(x)].map((part) => part * (1 + grown(y)));

/** Cuts each quadrilateral in two. */
function halved(raw) {
  const cellNodes = Int32Array.from(
    { length: 1.5 * raw.cellNodes.length },
    (_, at) => raw.cellNodes[4 * Math.floor(at / 6) + [0, 1, 2, 0, 2, 3][at % 6]],
  );
  const cellShapes = new Uint8Array(cellNodes.length / 3);
  const cellNodeStart = Int32Array.from({ length: cellShapes.length + 1 }, (_, cell) => 3 * cell);
  return { ...raw, cellShapes, cellNodeStart, cellNodes };
}

test.each([
  ["arcs", "quads", 2, arcs],
  ["arcs of triangles", "quads", 2, arcs, halved],
  [
    "spherical shells",
    "hexes",
    3,
    (x, y, z) => [x / 2, y / 2, 1].map((part) => (part * (1 + grown(z))) / Math.hypot(x / 2, y / 2, 1)),
  ],
])("thin, growing %s keep order 5", (_, generate, dimension, place, cut = (raw) => raw) => {
  const [coarse, fine] = [10, 20].map((cells) =>
    faceErrors(cut(mapped(generate, dimension, cells, place)), 5, across),
  );
  expect(Math.log2(coarse[15] / fine[15])).toBeGreaterThan(4.3);
  expect(fine.at(-1)).toBeLessThan(1e-3);
});

test("flat layers that grow reproduce polynomials", () => {
  const raw = mapped("quads", 2, 12, (x, y) => [x, 1.3 ** (12 * y) / 1e4]);
  expect(faceErrors(raw, 5, (x, y) => (x + 400 * y) ** 4).at(-1)).toBeLessThan(1e-9);
});

test("one extruded layer has the error of its 2D mesh", async () => {
  const wave = "sin(2*pi*(x - t)) * sin(2*pi*(y - t))";
  const errorOn = async (generate, depth) => {
    const prepared = await prepare({
      mesh: { generate, box: [...unitBox(2), ...depth], h: 1 / 12, periodic: ["x", "y"] },
      equations: { type: "advection", velocity: [1, 1, ...depth.map(() => 0)] },
      scheme: { order: 4 },
      time: { end: 0.02, cfl: 0.1, integrator: "rk4" },
      initial: { q: wave },
      exact: { q: wave },
      boundary: depth.map(() => ({ type: "wall" })),
    });
    const { state, time, notices } = await solve(prepared, { backend: "cpu" });
    expect(notices.join()).not.toContain("below order");
    return errorNorms(prepared, state, time).q.l2;
  };
  expect(Math.abs((await errorOn("hexes", [[0, 0.05]])) / (await errorOn("quads", [])) - 1)).toBeLessThan(
    1e-3,
  );
});
