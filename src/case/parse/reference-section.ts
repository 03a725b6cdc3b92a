import { EQUATION_SETS } from "../../physics/index.ts";
import type { Case } from "./schema.ts";
import type { Context } from "./state-sections.ts";
import { readTable } from "./table.ts";
import { ANY, above, numeric, perAxis } from "./value-types.ts";

/** Undefined where the case asks for no coefficients. */
export function readReference(
  input: unknown,
  { equations, definitions, faults }: Context,
): Case["reference"] {
  if (input === undefined) return undefined;
  const positive = numeric(above(0), definitions);
  const vector = (example: string) => perAxis(numeric(ANY, definitions), example);
  const shape = {
    length: positive,
    area: positive,
    point: vector("[0.25, 0]"),
    rho: positive,
    p: numeric(ANY, definitions),
    velocity: vector("[270, 6]"),
    up: vector("[0, 0, 1]"),
  };
  if (equations && !EQUATION_SETS[equations].hasPressure)
    faults.add("reference", `${equations} has no pressure, and so no coefficients. Remove it.`);
  return readTable("reference", input, shape, faults);
}
