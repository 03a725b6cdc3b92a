import type { Expression } from "../../expression/expression.ts";
import { type Definitions, parseExpression } from "../../expression/parse.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { EquationSet } from "../../physics/equation-set.ts";
import type { Equations } from "../../physics/index.ts";
import { EQUATION_SETS } from "../../physics/index.ts";
import type { Quantity } from "../../physics/quantity.ts";
import { withScalarKeys } from "../../physics/scalar.ts";
import type { Faults } from "../parse/faults.ts";
import type { Case, Value } from "../parse/schema.ts";
import { valuesOf } from "../parse/state-sections.ts";
import type { InputRanges } from "./input-ranges.ts";

/** A case and its mesh, and the records that the stages of preparation share. */
export interface Setting {
  case: Case;
  mesh: Mesh;
  equations: Equations;
  /** Groups of the mesh that are periodic or interior, and so have no boundary faces. */
  closedGroups: string[];
  definitions: Definitions;
  endTime: number;
  inputRanges: InputRanges;
  faults: Faults;
  notices: string[];
}

/** A section's expression for each of `quantities` that the mesh has an axis for. */
export function quantityExpressions(
  path: string,
  section: object,
  quantities: readonly Quantity[],
  { mesh: { dimension }, definitions, faults }: Setting,
): Expression[] {
  return quantities.flatMap(({ key, axis = 0, default: fallback = 0, isOptional }) => {
    const given = valuesOf(section)[key] as Value | Value[] | undefined;
    if (isOptional && given === undefined) return [];
    if (Array.isArray(given) && given.length < dimension)
      faults.add(`${path}.${key}`, `the mesh is ${dimension}D, so give ${dimension} components.`);
    const value = parseExpression((Array.isArray(given) ? given[axis] : given) ?? fallback, definitions);
    if (axis < dimension) return [value];
    if (!(value.kind === "number" && value.value === 0))
      faults.add(
        `${path}.${key}`,
        `the mesh is ${dimension}D, so ${Array.isArray(given) ? "its third part" : key} must be 0 or left out.`,
      );
    return [];
  });
}

/** The case's `[initial]`, if its own keys give a whole state. Beside `from` they need not. */
export function wholeInitial({ case: { initial }, equations }: Setting): Case["initial"] {
  const isGiven = ({ key, default: fallback }: Quantity): boolean =>
    (valuesOf(initial ?? {})[key] ?? fallback) !== undefined;
  return equations.quantities.every(isGiven) ? initial : undefined;
}

export function stateExpressions(path: string, section: object, setting: Setting): Expression[] {
  return quantityExpressions(path, section, setOf(setting.case.equations).quantities, setting);
}

/** What the sections of a case with these equations may say. */
export function setOf({ type, parameters }: Case["equations"]): EquationSet {
  return withScalarKeys(EQUATION_SETS[type], (parameters.scalars ?? []) as string[]);
}
