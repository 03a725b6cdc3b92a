import type * as z from "zod";
import type { Definitions } from "../../expression/parse.ts";
import { ownKeys } from "../../physics/boundary.ts";
import type { EquationSet } from "../../physics/equation-set.ts";
import { EQUATION_SETS, EQUATIONS_TYPES, type EquationsType } from "../../physics/index.ts";
import type { Quantity } from "../../physics/quantity.ts";
import { withScalarKeys } from "../../physics/scalar.ts";
import type { Faults } from "./faults.ts";
import type { BoundaryEntry, Case, Value } from "./schema.ts";
import { isTable, readTable } from "./table.ts";
import { choiceWithSynonyms, expression, flag, oneOrMore, perAxis, text } from "./value-types.ts";

/** What the sections that hold states depend on. The equations are unknown when their own key is at fault. */
export interface Context {
  equations: EquationsType | undefined;
  /** The names of the scalars. */
  scalars: string[];
  definitions: Definitions;
  faults: Faults;
}

/** The values of a section, by the keys of quantities. */
export const valuesOf = (section: object): Partial<Record<string, Value>> => section;

const ALL_SETS = Object.values(EQUATION_SETS);

export const possibleSets = ({ equations, scalars }: Context): EquationSet[] =>
  (equations ? [EQUATION_SETS[equations]] : ALL_SETS).map((set) => withScalarKeys(set, scalars));

function shapeOf(
  quantities: readonly Quantity[],
  { definitions }: Context,
): Record<string, z.ZodType<Value | Value[]>> {
  const value = expression(definitions);
  return Object.fromEntries(
    quantities.map(({ key, isDirection }) => [key, isDirection ? perAxis(value, "[1, 0]") : value]),
  );
}

function requireValues(
  path: string,
  section: object,
  quantities: readonly Quantity[],
  remedy: (quantity: Quantity) => string,
  faults: Faults,
): void {
  for (const quantity of quantities) {
    if (
      valuesOf(section)[quantity.key] === undefined &&
      quantity.default === undefined &&
      !quantity.isOptional
    )
      faults.add(`${path}.${quantity.key}`, `is missing. ${remedy(quantity)}`);
  }
}

export function readInitial(input: unknown, context: Context): Case["initial"] {
  if (input === undefined) return undefined;
  const quantities = possibleSets(context).flatMap((set) => set.quantities);
  const values = readTable("initial", input, { ...shapeOf(quantities, context), from: text }, context.faults);
  if (isTable(input) && context.equations && input.from === undefined)
    requireValues("initial", values, quantities, () => "Give a number or an expression.", context.faults);
  return values;
}

export function readExact(input: unknown, context: Context): Case["exact"] {
  const quantities = possibleSets(context).map((set) => set.quantities[0]);
  const values = readTable("exact", input, shapeOf(quantities, context), context.faults);
  return Object.keys(values).length > 0 ? values : undefined;
}

/** The keys of a state, and those that boundaries have of their own. */
function boundaryQuantities({ quantities, boundaries }: EquationSet): Quantity[] {
  return [...quantities, ...Object.values(boundaries).flatMap(ownKeys)];
}

export function readBoundaries(input: unknown, context: Context): BoundaryEntry[] {
  if (input === undefined) return [];
  const sets = possibleSets(context);
  // The types of other equations pass here, so that their fault can say whose they are.
  const types = [...sets, ...ALL_SETS].flatMap(({ boundaries }) => Object.entries(boundaries));
  const synonyms: Record<string, readonly string[]> = {};
  for (const [type, rules] of types) synonyms[type] ??= rules.synonyms;
  const shape = {
    on: oneOrMore(text).refine((names) => names.length > 0, "is empty. Name a boundary, or leave it out."),
    where: expression(context.definitions),
    type: choiceWithSynonyms(synonyms),
    reflecting: flag,
    ...shapeOf(sets.flatMap(boundaryQuantities), context),
  };
  return Array.from(Array.isArray(input) ? input : [input], (item, index) => {
    const path = `boundary.${index}`;
    const entry = readTable(path, item, shape, context.faults) as BoundaryEntry;
    if (!entry.type)
      context.faults.add(
        `${path}.type`,
        `is missing. Choices: ${Object.keys(sets[0].boundaries).join(", ")}.`,
      );
    else if (context.equations) checkValues(path, entry, context.equations, sets[0], context.faults);
    return entry;
  });
}

function checkValues(
  path: string,
  entry: BoundaryEntry,
  equations: EquationsType,
  set: EquationSet,
  faults: Faults,
): void {
  const { type } = entry;
  if (!(type in set.boundaries)) {
    const owner = EQUATIONS_TYPES.find((other) => type in EQUATION_SETS[other].boundaries);
    const choices = Object.keys(set.boundaries).join(", ");
    faults.add(
      `${path}.type`,
      `"${type}" needs equations.type = "${owner}". Choices for ${equations}: ${choices}.`,
    );
    return;
  }
  const { keys, nonReflecting } = set.boundaries[type];
  if (entry.reflecting !== undefined && !nonReflecting)
    faults.add(
      `${path}.reflecting`,
      'is for the types "pressure-outlet" and "farfield" of a gas. Remove it.',
    );
  const given = boundaryQuantities(set).filter(({ key }) => valuesOf(entry)[key] !== undefined);
  const taken = keys === "state" ? set.quantities : ownKeys(set.boundaries[type]);
  if (keys !== "state")
    requireValues(path, entry, taken, ({ name }) => `Type "${type}" needs its ${name}.`, faults);
  else if (given.length > 0)
    requireValues(
      path,
      entry,
      taken,
      () => "Give the whole state, or none to take that of [initial].",
      faults,
    );
  for (const { key } of given) {
    if (taken.some((quantity) => quantity.key === key)) continue;
    const remedy = set.quantities.some((quantity) => quantity.key === key) ? ', or use type "state"' : "";
    faults.add(`${path}.${key}`, `type "${type}" takes no ${key}. Remove it${remedy}.`);
  }
}
