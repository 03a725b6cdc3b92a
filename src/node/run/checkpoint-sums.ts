import { InputError } from "../../common/errors.ts";
import { hasAveraged, sumsPerCell } from "../../engine/measure/time-sums.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Checkpoint } from "../../simulation/results/checkpoint.ts";
import { damaged } from "./checkpoint-file.ts";

/** The time sums that a resumed run goes on from, in its own solver units; none if its window has yet to open. */
export function resumedSums(
  checkpoint: Checkpoint,
  problem: Problem,
  path: string,
): Float64Array | undefined {
  const { averageFrom, equations } = problem;
  const { sums, time } = checkpoint;
  if (sums && averageFrom === undefined) {
    throw new InputError(
      `The checkpoint ${path} holds averages from t = ${checkpoint.averageFrom}, which this case would drop. ` +
        `Set output.average-from to ${checkpoint.averageFrom} to go on with them.`,
    );
  }
  if (!hasAveraged(problem, time)) return undefined;
  if (!sums || checkpoint.averageFrom !== averageFrom) {
    const choice = sums ? `${checkpoint.averageFrom} to go on with its averages, or to ` : "";
    throw new InputError(
      `The checkpoint ${path} is at t = ${time}, and holds no averages from t = ${averageFrom}. ` +
        `Set output.average-from to ${choice}${time} or later.`,
    );
  }
  if (
    sums.length !== (checkpoint.state.length / equations.variableCount) * sumsPerCell(problem) ||
    !sums.every(Number.isFinite)
  )
    throw damaged(path, "it holds no valid averages for each cell");
  const [theirs, ours] = [checkpoint, problem].map(({ scales }) =>
    equations.quantities.map(({ unit }) => (unit(scales) * scales.length) / scales.velocity),
  );
  return sums.map(
    (sum, at) => sum * (theirs[at % equations.variableCount] / ours[at % equations.variableCount]),
  );
}
