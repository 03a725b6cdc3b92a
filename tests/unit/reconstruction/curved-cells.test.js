import { expect, test } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { prepare } from "../../support/solver.js";

/** A profile across layers on the unit circle, carried along them. */
const ring = (depth) => ({
  mesh: {
    generate: "quads",
    box: [
      [0, 0.75],
      [0, 1],
    ],
    h: 1 / 16,
    map: ["(1 + depth*x)*cos(y)", "(1 + depth*x)*sin(y)"],
  },
  define: { depth, profile: "tanh(2*(hypot(x, y) - 1)/depth)*(1 + 0.5*sin(3*(atan2(y, x) - t)))" },
  equations: { type: "advection", velocity: ["-y", "x"] },
  scheme: { type: "linear", order: 5 },
  time: { end: 0.01 },
  initial: { q: "profile" },
  exact: { q: "profile" },
  boundary: [{ on: ["xmin", "xmax"], type: "wall" }, { type: "state" }],
});

async function operatorsOn(input, scheme) {
  const { mesh } = (await prepare(input)).problem;
  const [plan] = Object.values(planCells(mesh, { ...input.scheme, ...scheme }));
  return { mesh, plan, operators: new CellOperators(mesh, plan) };
}

test("cells that bend by twice their thickness are about as accurate as square ones", async () => {
  const errorAt = async (depth) => {
    const simulation = await Simulation.create(ring(depth), { backend: "cpu" });
    await simulation.advance();
    const { q } = await simulation.errors();
    await simulation.dispose();
    return q.l2;
  };
  expect(await errorAt(0.004)).toBeLessThan(3 * (await errorAt(0.4)));
});

test("a bent basis gives a linear function one gradient all along each face", async () => {
  const { mesh, plan, operators } = await operatorsOn(ring(0.004), { hasGradients: true });
  const cell = 8 * 12 + 6;
  operators.build(cell);
  expect(operators.basis.curvilinear).toBeDefined();
  const { members, matrix } = operators.stencils[0];
  const { unknowns } = plan.stencils[0];
  const x = (of) => mesh.curves.centroids[2 * of];
  const coefficients = Array.from({ length: unknowns }, (_, l) =>
    members.reduce((sum, member, j) => sum + matrix[l * members.length + j] * (x(member) - x(cell)), 0),
  );
  const expected = [...operators.frame.onReference([1, 0]), 0, 0];
  for (let face = 0; face < 4; face++) {
    const gradients = operators.basis.gradients.values.subarray(face * unknowns * plan.gradientsPerFace);
    const modes = expected.map((_, k) =>
      coefficients.reduce((sum, a, l) => sum + a * gradients[l * plan.gradientsPerFace + k], 0),
    );
    expect(modes).toEqual(expected.map((value) => expect.closeTo(value, 7)));
  }
});

test("a quartic at a convex wall reaches five layers, though curvature lets four pass", async () => {
  const mesh = {
    generate: "quads",
    box: [
      [1, 1.384],
      [0, 1],
    ],
    h: 1 / 18,
    map: ["x*cos(y/1.192)", "x*sin(y/1.192)"],
  };
  const { operators } = await operatorsOn({ ...ring(1), mesh });
  operators.build(9 * 7);
  const { members, degree } = operators.stencils[0];
  expect(degree).toBe(4);
  expect(new Set(members.map((member) => member % 7)).size).toBe(5);
});
