import fc from "fast-check";
import { expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { findClasses } from "../../../src/reconstruction/sharing/classes.ts";
import { followRoute } from "../../../src/reconstruction/stencils/traversal-tree.ts";
import { mappedGrid } from "../../support/lattices.js";
import { largestDifference } from "../../support/solver.js";

const joined = (stencils, part) => stencils.flatMap((stencil) => [...stencil[part]]);

/** Fits every `step`-th cell that has a class by itself, and returns the share of cells that were spared a fit. */
function expectOwnFits(raw, order, step) {
  const mesh = buildMesh(raw);
  const plans = planCells(mesh, { type: "teno", order });
  const matrices = [];
  const { classOf, classes } = findClasses(mesh, plans, ({ stencils }) => {
    matrices.push(joined(stencils, "matrix"));
    return Int32Array.from(joined(stencils, "members"));
  });
  const operators = new CellOperators(mesh, Object.values(plans)[0]);
  for (let cell = 0; cell < mesh.cellCount; cell += step) {
    if (classOf[cell] < 0) continue;
    const { route, members, missingStencils } = classes[classOf[cell]];
    const steps = new Int32Array(route.length);
    followRoute(mesh, route, cell, steps);
    operators.build(cell);
    expect(Array.from(members, (index) => steps[index]).join()).toBe(
      joined(operators.stencils, "members").join(),
    );
    expect(largestDifference(matrices[classOf[cell]], joined(operators.stencils, "matrix"))).toBeLessThan(
      1e-7,
    );
    expect(missingStencils).toBe(operators.missingStencils);
  }
  return (classOf.filter((index) => index >= 0).length - classes.length) / mesh.cellCount;
}

test("a class has the members and matrices that each of its cells finds by itself, on any sheared grid", () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      real(0.3, 3),
      real(-1, 1),
      fc.integer({ min: 3, max: 6 }),
      fc.constantFrom("tri", "quad"),
      (stretch, shear, order, shape) => {
        const raw = mappedGrid(26, 26, (s, t) => [stretch * s + shear * t, t], shape);
        expect(expectOwnFits(raw, order, 5)).toBeGreaterThan(0.3);
      },
    ),
    {
      seed: 12,
      numRuns: 6,
      examples: [
        [1, 0, 5, "tri"],
        [1, 0, 6, "quad"],
      ],
    },
  );
});

test("a node that is out of place by a millionth of a cell parts the cells that see it", () => {
  const raw = mappedGrid(24, 24, (s, t) => [s, t]);
  const whole = expectOwnFits(raw, 3, 1);
  raw.nodes[2 * (12 * 25 + 12)] += 1e-6 / 24;
  expect(expectOwnFits(raw, 3, 1)).toBeLessThan(whole - 0.02);
});

test.each(["hexes", "prisms"])("the layers of extruded %s share their fits", (generate) => {
  const raw = generateMesh({
    generate,
    box: [
      [0, 1],
      [0, 1],
      [0, 12],
    ],
    h: 1 / 4,
  });
  expect(expectOwnFits(raw, 3, 11)).toBeGreaterThan(0.4);
});
