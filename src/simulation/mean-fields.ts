import { type NamedFields, toFields } from "../case/units.ts";
import { isAveraging, meansOf } from "../discretisation/time-sums.ts";
import type { Stepper } from "./stepper.ts";

/** The current fields and, from `output.average-from` on, each one's mean as `NAME-mean`. */
export async function fieldsWithMeans(stepper: Stepper): Promise<NamedFields> {
  const { problem } = stepper;
  const { state, sums, time } = await stepper.moment();
  const fields = toFields(problem, state);
  if (!isAveraging(problem, time)) return fields;
  const means = sums ? toFields(problem, meansOf(problem, sums, time), true) : toFields(problem, state);
  for (const [name, values] of Object.entries(means)) fields[`${name}-mean`] = values;
  return fields;
}
