import type { Method } from "../discretisation/problem.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { valuesPerCell, wordsPerCell } from "./operator-writer.ts";

/** What the engine holds for this many cells of one shape. */
export function cpuBytes(method: Method, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace } = plan;
  const states = 4 + faceCount * (pointsPerFace + 1);
  const faceValues = faceCount * (6 + 4 * pointsPerFace);
  return (
    cells *
    (4 * wordsPerCell(plan) + 8 * (valuesPerCell(plan) + states * method.equations.width + faceValues))
  );
}
