import { MAX_LEVELS } from "../../scheme/adaptation.ts";
import type { Case } from "./schema.ts";
import type { Context } from "./state-sections.ts";
import { readTable } from "./table.ts";
import { expression, numeric, whole } from "./value-types.ts";

/** Undefined where the mesh stays as it is. */
export function readAdapt(
  input: unknown,
  time: Case["time"],
  { definitions, faults }: Context,
): Case["adapt"] {
  const shape = {
    levels: numeric(whole(0, MAX_LEVELS), definitions),
    threshold: numeric(
      { holds: (value) => value >= 0 && value < 1, wording: "0 or more, and below 1" },
      definitions,
    ),
    where: expression(definitions),
    "max-cells": numeric(whole(1), definitions),
  };
  const { levels, ...rest } = readTable("adapt", input, shape, faults);
  if (input !== undefined && levels === undefined && !faults.has("adapt"))
    faults.add("adapt.levels", "is missing. Give how many times a cell may be split, such as 3.");
  if (levels && time.steady)
    faults.add("adapt.levels", "a steady run cannot adapt its mesh. Use mesh.refine, or give time.end.");
  return levels ? { levels, ...rest } : undefined;
}
