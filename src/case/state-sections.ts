import type { z } from "zod";
import type { BoundaryType } from "../discretisation/problem.ts";
import type { Definitions } from "../expression/parse.ts";
import type { Faults } from "./faults.ts";
import type { BoundaryEntry, Case, StateValues, Value } from "./schema.ts";
import { isTable, readTable } from "./table.ts";
import { choice, expression, oneOrMore, text } from "./value-types.ts";

export type Quantity = keyof StateValues;
type EquationsType = Case["equations"]["type"];

/** What the sections that hold states depend on. The equations are unknown when their own key is at fault. */
export interface Context {
  equations: EquationsType | undefined;
  definitions: Definitions;
  faults: Faults;
}

const QUANTITIES: Record<EquationsType, Quantity[]> = {
  euler: ["rho", "u", "v", "w", "p"],
  advection: ["q"],
};
const REQUIRED: Record<EquationsType, Quantity[]> = { euler: ["rho", "p"], advection: ["q"] };
const ALL_QUANTITIES = Object.values(QUANTITIES).flat();
const BOUNDARY_TYPES: BoundaryType[] = ["wall", "state", "outflow", "farfield", "pressure-outlet"];

export function givenQuantities(values: StateValues): Quantity[] {
  return ALL_QUANTITIES.filter((name) => values[name] !== undefined);
}

function stateShape({ equations, definitions }: Context): Record<Quantity, z.ZodType<Value>> {
  const names = equations ? QUANTITIES[equations] : ALL_QUANTITIES;
  return Object.fromEntries(names.map((name) => [name, expression(definitions)])) as ReturnType<
    typeof stateShape
  >;
}

function requireState(
  path: string,
  values: StateValues,
  remedy: string,
  { equations, faults }: Context,
): void {
  for (const name of equations ? REQUIRED[equations] : []) {
    if (values[name] === undefined) faults.add(`${path}.${name}`, `is missing. ${remedy}`);
  }
}

export function readInitial(input: unknown, context: Context): StateValues | undefined {
  if (input === undefined) return undefined;
  const values = readTable("initial", input, stateShape(context), context.faults);
  if (isTable(input)) requireState("initial", values, "Give a number or an expression.", context);
  return values;
}

export function readExact(input: unknown, context: Context): Case["exact"] {
  const { rho, q } = stateShape(context);
  const values = readTable("exact", input, { ...(rho && { rho }), ...(q && { q }) }, context.faults);
  return Object.keys(values).length > 0 ? (values as Case["exact"]) : undefined;
}

export function readBoundaries(input: unknown, context: Context): BoundaryEntry[] {
  if (input === undefined) return [];
  const shape = {
    on: oneOrMore(text).refine((names) => names.length > 0, "is empty. Name a boundary, or leave it out."),
    where: expression(context.definitions),
    type: choice(...BOUNDARY_TYPES),
    ...stateShape(context),
  };
  return Array.from(Array.isArray(input) ? input : [input], (item, index) => {
    const path = `boundary.${index}`;
    const entry = readTable(path, item, shape, context.faults) as BoundaryEntry;
    if (entry.type) checkValues(path, entry, context);
    else context.faults.add(`${path}.type`, `is missing. Choices: ${BOUNDARY_TYPES.join(", ")}.`);
    return entry;
  });
}

function checkValues(path: string, entry: BoundaryEntry, context: Context): void {
  const { equations, faults } = context;
  const given = givenQuantities(entry);
  if (entry.type === "state" || entry.type === "farfield") {
    if (given.length > 0)
      requireState(path, entry, "Give the whole state, or none to take that of [initial].", context);
    return;
  }
  const isOutlet = entry.type === "pressure-outlet";
  if (isOutlet && equations === "advection") {
    faults.add(`${path}.type`, 'advection has no pressure. Use "outflow".');
  } else if (isOutlet && entry.p === undefined) {
    faults.add(`${path}.p`, "is missing. A pressure outlet needs its pressure.");
  }
  for (const name of given) {
    if (isOutlet && name === "p") continue;
    faults.add(`${path}.${name}`, `type "${entry.type}" takes no ${name}. Remove it, or use type "state".`);
  }
}
