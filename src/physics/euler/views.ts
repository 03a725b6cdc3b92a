import type { View, Viewed } from "../view.ts";

function ofCells(value: (fields: Viewed["fields"], cell: number) => number): View["values"] {
  return ({ fields }) => fields.density?.map((_, cell) => value(fields, cell));
}

function speed({ velocity }: Viewed["fields"], cell: number): number {
  return Math.hypot(velocity[3 * cell], velocity[3 * cell + 1], velocity[3 * cell + 2]);
}

function velocityAlong(axis: number, name: string): View {
  return {
    label: `${name}-velocity`,
    aliases: [`velocity-${name}`, `${name}-velocity`, `v${name}`, `u${name}`],
    values: ofCells(({ velocity }, cell) => velocity[3 * cell + axis]),
  };
}

function mach(snapshot: Viewed): Float64Array | undefined {
  const gamma = snapshot.constants?.gamma;
  if (!gamma) return undefined;
  return ofCells(
    (gas, cell) => speed(gas, cell) / Math.sqrt((gamma * gas.pressure[cell]) / gas.density[cell]),
  )(snapshot);
}

export const GAS_VIEWS = {
  density: { label: "density", aliases: ["rho", "ρ"], values: ({ fields }) => fields.density },
  pressure: { label: "pressure", aliases: ["p"], values: ({ fields }) => fields.pressure },
  u: velocityAlong(0, "x"),
  v: velocityAlong(1, "y"),
  w: velocityAlong(2, "z"),
  speed: { label: "speed", aliases: ["velocity"], values: ofCells(speed) },
  mach: { label: "Mach number", aliases: ["Ma"], values: mach },
} satisfies Record<string, View>;
