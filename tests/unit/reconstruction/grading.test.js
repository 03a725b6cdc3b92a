import { join } from "node:path";
import { expect, test } from "vitest";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { prepare } from "../../support/solver.js";

test("ahead of an aerofoil, where cells shrink fast, a good share of the large stencil lies upstream", async () => {
  const { problem } = await prepare({
    mesh: { file: join(import.meta.dirname, "../../flows/steady/naca0012.msh") },
    time: { end: 1 },
    initial: { rho: 1, p: 1 },
    boundary: [{ type: "wall" }],
  });
  const { mesh, scheme } = problem;
  const [plan] = Object.values(planCells(mesh, scheme));
  const operators = new CellOperators(mesh, plan);
  const radius = (cell) => Math.hypot(mesh.cellCentroids[2 * cell], mesh.cellCentroids[2 * cell + 1]);
  const ahead = [...mesh.cellVolumes.keys()].filter(
    (cell) => Math.abs(mesh.cellCentroids[2 * cell] + 0.15) < 0.1 && radius(cell) < 0.25,
  );
  const shares = ahead.map((cell) => {
    operators.build(cell);
    const { members } = operators.stencils[0];
    return members.filter((member) => radius(member) > radius(cell)).length / members.length;
  });
  expect(shares.reduce((sum, share) => sum + share) / shares.length).toBeGreaterThan(0.47);
});
