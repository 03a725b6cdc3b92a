import { InputError } from "../common/errors.ts";
import { quote, suggest } from "../common/suggest.ts";
import type { Snapshot } from "../output/vtu-reader.ts";
import { VIEWS } from "../physics/index.ts";
import type { View } from "../physics/view.ts";

const MEAN = /-mean$/i;
const KNOWN = new Map<string, View>(Object.entries(VIEWS));

/** One of `QUANTITY_NAMES`, or the name of a scalar, which only a snapshot knows. */
export type QuantityName = string;

export const QUANTITY_NAMES = [...KNOWN.keys()];

function scalarNames({ fields, mesh }: Snapshot): string[] {
  return Object.keys(fields).filter(
    (name) => !KNOWN.has(name) && fields[name].length === mesh.cellShapes.length,
  );
}

export const labelOf = (name: QuantityName): string => KNOWN.get(name)?.label ?? name;

export function namesOf(name: QuantityName): string[] {
  return [name, ...(KNOWN.get(name)?.aliases ?? [])];
}

export function defaultQuantity(snapshot: Snapshot): QuantityName {
  return QUANTITY_NAMES.find((name) => KNOWN.get(name)?.values(snapshot)) ?? QUANTITY_NAMES[0];
}

/** The time averages, under the names of their fields, so that any view of a state can show them. */
function meansIn(snapshot: Snapshot, source: string): Snapshot {
  const means = Object.entries(snapshot.fields).filter(([name]) => MEAN.test(name));
  if (means.length === 0)
    throw new InputError(`${source} holds no time averages. They start at the case's output.average-from.`);
  return {
    ...snapshot,
    fields: Object.fromEntries(means.map(([name, values]) => [name.replace(MEAN, ""), values])),
  };
}

export function quantityValues(snapshot: Snapshot, name: QuantityName, source: string): Float64Array {
  if (MEAN.test(name)) {
    const base = name.replace(MEAN, "").toLowerCase();
    const known = QUANTITY_NAMES.find((other) => namesOf(other).includes(base));
    return quantityValues(meansIn(snapshot, source), known ?? base, source);
  }
  const scalars = scalarNames(snapshot);
  const scalar = scalars.find((other) => other.toLowerCase() === name.toLowerCase());
  const values = scalar ? snapshot.fields[scalar] : KNOWN.get(name)?.values(snapshot);
  if (values) return values;
  const present = [...QUANTITY_NAMES.filter((other) => KNOWN.get(other)?.values(snapshot)), ...scalars];
  if (!KNOWN.has(name))
    throw new InputError(`Unknown --field ${quote(name)}. ${suggest(name, present, "Fields")}`);
  const remedy =
    present.length > 0
      ? `Give --field one of: ${present.join(", ")}.`
      : "Use a snapshot as teno run wrote it.";
  throw new InputError(`${source} has no field "${name}". ${remedy}`);
}
