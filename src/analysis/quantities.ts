import { InputError } from "../common/errors.ts";
import { quote } from "../common/suggest.ts";
import { VIEWS } from "../physics/index.ts";
import type { View } from "../physics/view.ts";
import type { Solution } from "./solution.ts";
import { MEAN, StateExpressions, scalarNames } from "./state-expressions.ts";

const KNOWN = new Map<string, View>(Object.entries(VIEWS));

/** One of `QUANTITY_NAMES`, the name of a scalar or of a time average, or an expression of the state. */
export type QuantityName = string;

export const QUANTITY_NAMES = [...KNOWN.keys()];

export const labelOf = (name: QuantityName): string => KNOWN.get(name)?.label ?? name;

export function namesOf(name: QuantityName): string[] {
  return [name, ...(KNOWN.get(name)?.aliases ?? [])];
}

/** What the option `field` asks for, with each known field under its own name. */
export function askedQuantities(field?: string | readonly string[]): QuantityName[] | undefined {
  if (field === undefined) return undefined;
  return [field].flat().map((text) => {
    const matches = (alias: string): boolean => alias.toLowerCase() === text.trim().toLowerCase();
    return QUANTITY_NAMES.find((known) => namesOf(known).some(matches)) ?? text.trim();
  });
}

export const presentQuantities = (snapshot: Solution): QuantityName[] => [
  ...new StateExpressions(snapshot).views.keys(),
  ...scalarNames(snapshot),
];

export const defaultQuantity = (snapshot: Solution): QuantityName =>
  presentQuantities(snapshot)[0] ?? QUANTITY_NAMES[0];

/** The quantities from which all others follow. */
export function primitiveQuantities(snapshot: Solution): QuantityName[] {
  const wanted = ["density", "u", "v", "w", "pressure", "q", ...scalarNames(snapshot)];
  const present = presentQuantities(snapshot);
  // Asking a damaged snapshot for its density draws the complaint.
  return present.length > 0 ? wanted.filter((name) => present.includes(name)) : ["density"];
}

/** The time averages, under the names of their fields, so that any view of a state can show them. */
function meansIn(snapshot: Solution, source: string): Solution {
  const means = Object.entries(snapshot.fields).filter(([name]) => MEAN.test(name));
  if (means.length === 0)
    throw new InputError(`${source} holds no time averages. They start at the case's output.average-from.`);
  return {
    ...snapshot,
    fields: Object.fromEntries(means.map(([name, values]) => [name.replace(MEAN, ""), values])),
  };
}

/** A field's own name means that field, whatever the case defines. */
export function quantityValues(snapshot: Solution, name: QuantityName, source: string): Float64Array {
  if (MEAN.test(name) && /^[\p{L}\w-]+$/u.test(name)) {
    const [base] = askedQuantities(name.replace(MEAN, "")) ?? [];
    return quantityValues(meansIn(snapshot, source), base, source);
  }
  const stored = Object.keys(snapshot.fields).find((other) => other.toLowerCase() === name.toLowerCase());
  if (stored && snapshot.fields[stored].length === snapshot.mesh.cellShapes.length)
    return snapshot.fields[stored];
  const state = new StateExpressions(snapshot);
  const view = state.views.get(name);
  if (view) return state.values(view);
  if (KNOWN.has(name)) {
    const present = presentQuantities(snapshot);
    const remedy =
      present.length > 0
        ? `Give --field one of: ${present.join(", ")}.`
        : "Use a snapshot as teno run wrote it.";
    throw new InputError(`${source} has no field "${name}". ${remedy}`);
  }
  try {
    return state.values(state.parse(name));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Cannot use --field ${quote(name)} on ${source}: ${error.message}`, {
      cause: error,
    });
  }
}
