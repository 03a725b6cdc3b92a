import { InputError } from "../common/errors.ts";
import type { Snapshot } from "../output/vtu-reader.ts";
import { VIEWS, type ViewName } from "../physics/index.ts";

export const QUANTITIES = VIEWS;

export type QuantityName = ViewName;

export const QUANTITY_NAMES = Object.keys(QUANTITIES) as QuantityName[];

export function namesOf(name: QuantityName): string[] {
  return [name, ...QUANTITIES[name].aliases];
}

export function defaultQuantity(snapshot: Snapshot): QuantityName {
  return QUANTITY_NAMES.find((name) => QUANTITIES[name].values(snapshot)) ?? QUANTITY_NAMES[0];
}

export function quantityValues(snapshot: Snapshot, name: QuantityName, source: string): Float64Array {
  const values = QUANTITIES[name].values(snapshot);
  if (values) return values;
  const present = QUANTITY_NAMES.filter((other) => QUANTITIES[other].values(snapshot));
  const remedy =
    present.length > 0
      ? `Give --field one of: ${present.join(", ")}.`
      : "Use a snapshot as teno run wrote it.";
  throw new InputError(`${source} has no field "${name}". ${remedy}`);
}
