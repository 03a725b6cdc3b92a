import { InputError } from "../common/errors.ts";
import type { Snapshot } from "../output/vtu-reader.ts";

interface Quantity {
  /** For axes and colour bars. */
  label: string;
  /** Other names that options and the headers of reference files may use. */
  aliases: string[];
  /** One value per cell, if the snapshot has what it takes. */
  values(snapshot: Snapshot): Float64Array | undefined;
}

type Gas = Extract<Snapshot["fields"], { density: Float64Array }>;

function ofGas(value: (gas: Gas, cell: number, gamma: number) => number): Quantity["values"] {
  return ({ fields, gamma = Number.NaN }) =>
    "density" in fields ? fields.density.map((_, cell) => value(fields, cell, gamma)) : undefined;
}

function speed({ velocity }: Gas, cell: number): number {
  return Math.hypot(velocity[3 * cell], velocity[3 * cell + 1], velocity[3 * cell + 2]);
}

function velocityAlong(axis: number, name: string): Quantity {
  return {
    label: `${name}-velocity`,
    aliases: [`velocity-${name}`, `${name}-velocity`, `v${name}`, `u${name}`],
    values: ofGas((gas, cell) => gas.velocity[3 * cell + axis]),
  };
}

const mach = ofGas(
  (gas, cell, gamma) => speed(gas, cell) / Math.sqrt((gamma * gas.pressure[cell]) / gas.density[cell]),
);

export const QUANTITIES = {
  density: { label: "density", aliases: ["rho", "ρ"], values: ofGas((gas, cell) => gas.density[cell]) },
  pressure: { label: "pressure", aliases: ["p"], values: ofGas((gas, cell) => gas.pressure[cell]) },
  u: velocityAlong(0, "x"),
  v: velocityAlong(1, "y"),
  w: velocityAlong(2, "z"),
  speed: { label: "speed", aliases: ["velocity"], values: ofGas(speed) },
  mach: {
    label: "Mach number",
    aliases: ["Ma"],
    values: (snapshot) => (snapshot.gamma ? mach(snapshot) : undefined),
  },
  q: { label: "q", aliases: [], values: ({ fields }) => ("q" in fields ? fields.q : undefined) },
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

export const QUANTITY_NAMES = Object.keys(QUANTITIES) as QuantityName[];

export function namesOf(name: QuantityName): string[] {
  return [name, ...QUANTITIES[name].aliases];
}

export function defaultQuantity({ fields }: Snapshot): QuantityName {
  return "q" in fields ? "q" : "density";
}

export function quantityValues(snapshot: Snapshot, name: QuantityName, source: string): Float64Array {
  const values = QUANTITIES[name].values(snapshot);
  if (values) return values;
  const present = QUANTITY_NAMES.filter((other) => QUANTITIES[other].values(snapshot));
  throw new InputError(`${source} has no field "${name}". Give --field one of: ${present.join(", ")}.`);
}
