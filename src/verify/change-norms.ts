import type { PreparedCase } from "../case/prepare/prepare.ts";

/** One number for each conserved variable. */
interface ChangeNorms {
  l2: number[];
  linf: number[];
}

/** What a shipped case, shortened by `set`, gave in f64 after `steps` steps. */
export interface StoredNorms extends ChangeNorms {
  set: string[];
  steps: number;
}

/** The norms of each conserved variable's change, in solver units. A state's own would hide a small fault. */
export function changeNorms({ problem, initialState }: PreparedCase, state: Float64Array): ChangeNorms {
  const { cellVolumes } = problem.mesh;
  const { variableCount } = problem.equations;
  const volume = cellVolumes.reduce((sum, part) => sum + part);
  const changes = Array.from({ length: variableCount }, (_, variable) =>
    cellVolumes.map(
      (_, cell) => state[cell * variableCount + variable] - initialState[cell * variableCount + variable],
    ),
  );
  const meanSquare = (change: Float64Array): number =>
    change.reduce((sum, x, cell) => sum + cellVolumes[cell] * x * x, 0) / volume;
  return {
    l2: changes.map((change) => Math.sqrt(meanSquare(change))),
    linf: changes.map((change) => change.reduce((most, x) => Math.max(most, Math.abs(x)), 0)),
  };
}
