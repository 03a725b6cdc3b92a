import { recordLayouts } from "../../engine/layout/record-layout.ts";
import { asStencilsSeeIt } from "../../mesh/periodic/mirrors.ts";
import { type Classes, findClasses } from "../../reconstruction/sharing/classes.ts";
import type { Problem } from "../../scheme/problem.ts";
import { RecordWriter } from "./record-writer.ts";

export interface SharedRecords extends Classes {
  /** By class. */
  records: Uint32Array[];
}

/** The classes of congruent cells and their records; undefined where the mesh has too few. */
export function sharedRecords(problem: Problem): SharedRecords | undefined {
  const { plans } = problem;
  const layouts = recordLayouts(problem, plans, true);
  const writers: RecordWriter[] = [];
  const records: Uint32Array[] = [];
  const classes = findClasses(
    asStencilsSeeIt(problem.mesh),
    plans,
    (operators, kind) => {
      writers[kind] ??= new RecordWriter(layouts[kind]);
      writers[kind].write(operators);
      records.push(writers[kind].record.slice());
      return writers[kind].members;
    },
    problem.fitRules,
  );
  return classes && { ...classes, records };
}
