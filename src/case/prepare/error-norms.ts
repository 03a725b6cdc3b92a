import { BATCH, Program } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { cellSweep } from "../../mesh/geometry/revolved.ts";
import type { ExactKey } from "../../physics/index.ts";
import { cellAverages } from "../initial/cell-averages.ts";
import { definitionsOf } from "../parse/definitions.ts";
import { valuesOf } from "../parse/state-sections.ts";
import type { PreparedCase } from "./prepare.ts";

export interface Norms {
  l1: number;
  l2: number;
  linf: number;
}

export type ErrorNorms = Partial<Record<ExactKey, Norms>>;

/** Volume-weighted errors of the cell averages, in the case's units; undefined for a case without [exact]. */
export function errorNorms(
  prepared: Pick<PreparedCase, "case" | "problem">,
  state: Float64Array,
  time: number,
): ErrorNorms | undefined {
  const { mesh, equations, scheme, scales } = prepared.problem;
  const [{ key: name, unit }] = equations.quantities;
  const text = valuesOf(prepared.case.exact ?? {})[name];
  if (text === undefined) return undefined;
  const program = new Program([parseExpression(text, definitionsOf(prepared.case))], BATCH);
  const exact = cellAverages(mesh, scheme.order, program, time);
  const stride = equations.variableCount;
  let [volume, sum, squares, linf] = [0, 0, 0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const error = Math.abs(state[cell * stride] * unit(scales) - exact[cell]);
    const size = mesh.cellVolumes[cell] * cellSweep(mesh, cell);
    volume += size;
    sum += size * error;
    squares += size * error * error;
    linf = Math.max(linf, error);
  }
  return { [name]: { l1: sum / volume, l2: Math.sqrt(squares / volume), linf } };
}
