// Rough data, on which every choice among stencils, every limiter and every boundary cell's gap comes into play.
import { expect } from "vitest";
import { wholeDomain } from "../../../src/engine/domain.ts";
import { ownedRows, toCells } from "../../../src/engine/engine-backend.ts";
import { createEngine } from "../../../src/node/engines/backends.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { largestDifference, prepare, START, seededRandom, unitBox } from "../../support/solver.js";
import { paperFaceValues } from "../../unit/scheme/paper-face-values.js";

async function roughGas(generate, dimension, h, scheme) {
  const { problem, initialState } = await prepare({
    mesh: { generate, box: unitBox(dimension), h },
    // The paper has no test of smoothness, and no low-Mach variables.
    scheme: { hybrid: false, "smoothness-threshold": 0, "low-mach": false, ...scheme },
    time: { end: 1 },
    initial: {
      rho: "(x + 0.3*y < 0.75 ? 1 : 0.02) * (2 + sin(4*x + 3*y))",
      u: "y < 0.8 ? cos(3*y + z) : -2",
      v: "0.5*sin(4*x)",
      p: "(x + 0.3*y < 0.75 ? 1 : 0.05) * (2 + cos(3*x - 2*y + z))",
    },
    boundary: [{ on: "xmin", type: "zero-gradient" }, { type: "state" }],
  });
  const random = seededRandom(3);
  const factors = Array.from(problem.mesh.cellVolumes, () => 1 + 0.5 * (random() - 0.3) ** 7);
  const state = initialState.map((x, i) =>
    Math.fround(x * factors[Math.floor(i / problem.equations.variableCount)]),
  );
  return { problem, state };
}

/** For each cell: how far its face values lie from the paper's, over their reach, and both verdicts on its trouble. */
async function compare({ problem, state }, backend) {
  const { mesh, equations, scheme } = problem;
  const { variableCount } = equations;
  const domain = wholeDomain(mesh);
  const { engine } = await createEngine(problem, domain, { backend, keepsFaces: false });
  try {
    engine.load(ownedRows(domain, state, variableCount));
    engine.start(START, 0, 0);
    const troubled = toCells(domain.cells, await engine.readTroubled(), 1, new Uint8Array(mesh.cellCount));
    const values = await engine.readFaceValues(Int32Array.from(mesh.sideCells.keys()));
    const plans = Object.entries(planCells(mesh, scheme));
    const operators = Object.fromEntries(
      plans.map(([shape, plan]) => [shape, new CellOperators(mesh, plan, problem.fitRules)]),
    );
    return Array.from(mesh.cellShapes, (shape, cell) => {
      operators[shape].build(cell);
      const faces = paperFaceValues(problem, state, operators[shape], cell);
      const expected = faces.flatMap(({ deviations }) => deviations);
      const actual = faces.flatMap(({ deviations }, face) => {
        const start = (mesh.cellSideStart[cell] + face) * engine.pointsPerSide * variableCount;
        return deviations.map(
          (_, i) => values[start + i] - state[cell * variableCount + (i % variableCount)],
        );
      });
      return {
        error: largestDifference(expected, actual) / Math.max(1e-3, ...expected.map(Math.abs)),
        isTroubled: faces.some((face) => face.isTroubled),
        isMarked: troubled[cell] === 1,
      };
    });
  } finally {
    await engine.dispose();
  }
}

export const CWENO = { order: 4, type: "cweno", "central-weight": 20, variables: "conserved" };
export const WENO = { order: 3, type: "weno", variables: "conserved", limiter: "extended-bounds" };

export async function expectPaperFaceValues(backend, generate, edges, scheme) {
  const cells = await compare(
    await roughGas(generate, generate === "tets" ? 3 : 2, 1 / edges, scheme),
    backend,
  );
  const shareOf = (isSo) => cells.filter(isSo).length / cells.length;
  expect(shareOf(({ isTroubled }) => isTroubled)).toBeGreaterThan(0.1);
  expect(shareOf(({ isTroubled }) => isTroubled)).toBeLessThan(0.95);
  // In f32, and with 16-bit weights, a choice right at the cut-off may go the other way.
  const [tolerance, maxStrays] = backend === "cpu" ? [1e-10, 0] : [2e-3, 0.01];
  const isStray = ({ error, isTroubled, isMarked }) => !(error < tolerance) || isTroubled !== isMarked;
  expect(shareOf(isStray)).toBeLessThanOrEqual(maxStrays);
}
