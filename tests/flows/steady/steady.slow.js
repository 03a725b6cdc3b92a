import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { readCsv, scratch } from "../../support/runs.js";
import { NONE, prepare, withBackend } from "../../support/solver.js";

const newFolder = scratch();
const CASE = join(import.meta.dirname, "../../../bench/cases/naca0012.toml");
const MESH = join(import.meta.dirname, "naca0012.msh");
const ANGLE = (1.25 * Math.PI) / 180;

test("round a NACA 0012 at Mach 0.8, the residual falls by four orders in 4,000 steps and the lift settles", async () => {
  const out = newFolder();
  const set = [`mesh.file=${MESH}`, "time.steps=4000"];
  const { status, residual } = await run(CASE, { out, backend: "gpu", set });
  const rows = readCsv(join(out, "history.csv"));
  const lifts = rows
    .filter(({ step }) => step >= rows.at(-1).step - 300)
    .map(
      (row) => (row.force_wall_y * Math.cos(ANGLE) - row.force_wall_x * Math.sin(ANGLE)) / (0.7 * 0.8 ** 2),
    );
  expect(status).toBe("finished");
  expect(residual).toBeLessThan(1e-4);
  expect(Math.max(...lifts) / Math.min(...lifts)).toBeLessThan(1.001);
  // Fine meshes give about 0.35.
  expect(lifts.at(-1)).toBeCloseTo(0.35, 1);
});

test.each([
  ["triangles", "cpu", [], 1 / 10],
  ["tets", "gpu", [[0, 0.3]], 1 / 7],
])("an oblique shock on %s settles on the %s", async (generate, backend, depth, h) => {
  const prepared = await prepare({
    mesh: { generate, box: [[0, 1], [0, 1], ...depth], h },
    scheme: { order: 3 },
    time: { steady: true },
    initial: { rho: 1.4, u: "2*cos(pi/18)", v: "-2*sin(pi/18)", p: 1 },
    boundary: [{ on: ["xmin", "xmax", "ymax"], type: "farfield" }, { type: "wall" }],
  });
  const residualAfter = async (solver, steps) => {
    await solver.advance(steps, Infinity);
    return (await solver.measure(NONE, NONE)).residuals[0];
  };
  await withBackend(prepared, { backend }, async (solver) => {
    const first = await residualAfter(solver, 1);
    expect((await residualAfter(solver, 250)) / first).toBeLessThan(1e-4);
    // Behind the shock of a 10° wedge at Mach 2, the pressure is 1.7066.
    const wall = prepared.problem.patches.find(({ type }) => type === "wall").sides;
    const { sidePressures } = await solver.measure(NONE, wall);
    const { density, velocity } = prepared.problem.scales;
    expect(Math.max(...sidePressures) * density * velocity ** 2).toBeLessThan(1.08 * 1.7066);
  });
});
