import type { Method } from "../discretisation/problem.ts";
import { frameLayout } from "../discretisation/side-frames.ts";
import { type CellPlan, statesPerSide } from "../reconstruction/plan.ts";
import { valuesPerCell, wordsPerCell } from "./operator-writer.ts";

/** What the engine holds for this many cells of one shape. */
export function cpuBytes(method: Method, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace } = plan;
  const states = 4 + faceCount * (statesPerSide(plan) + 1);
  const faceValues = faceCount * (6 + 4 * pointsPerFace) + 4 * frameLayout(plan).texels;
  return (
    cells *
    (4 * wordsPerCell(plan) + 8 * (valuesPerCell(plan) + states * method.equations.width + faceValues))
  );
}
