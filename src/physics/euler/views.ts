import { float } from "../../wgsl/template.ts";
import type { View, Viewed } from "../view.ts";

function ofCells(value: (fields: Viewed["fields"], cell: number) => number): View["values"] {
  // A damaged snapshot may lack any of the three.
  return ({ fields }) =>
    fields.velocity && fields.pressure && fields.density?.map((_, cell) => value(fields, cell));
}

function speed({ velocity }: Viewed["fields"], cell: number): number {
  return Math.hypot(velocity[3 * cell], velocity[3 * cell + 1], velocity[3 * cell + 2]);
}

const speedCode = (quantity: (key: string) => string): string =>
  `length(vec3f(${["u", "v", "w"].map(quantity)}))`;

function velocityAlong(axis: number, name: string): View {
  return {
    label: `${name}-velocity`,
    aliases: [`velocity-${name}`, `${name}-velocity`, `v${name}`, `u${name}`],
    values: ofCells(({ velocity }, cell) => velocity[3 * cell + axis]),
    wgsl: (quantity) => quantity("uvw"[axis]),
  };
}

function mach(snapshot: Viewed): Float64Array | undefined {
  const gamma = snapshot.constants?.gamma;
  if (!gamma) return undefined;
  return ofCells(
    (gas, cell) => speed(gas, cell) / Math.sqrt((gamma * gas.pressure[cell]) / gas.density[cell]),
  )(snapshot);
}

/** p/ρ^γ, which smooth inviscid flow carries unchanged, so that any streak of it is an error. */
function entropy(snapshot: Viewed): Float64Array | undefined {
  const gamma = snapshot.constants?.gamma;
  return gamma
    ? ofCells((gas, cell) => gas.pressure[cell] / gas.density[cell] ** gamma)(snapshot)
    : undefined;
}

export const GAS_VIEWS = {
  density: {
    label: "density",
    aliases: ["rho", "ρ"],
    values: ({ fields }) => fields.density,
    wgsl: (quantity) => quantity("rho"),
  },
  pressure: {
    label: "pressure",
    aliases: ["p"],
    values: ({ fields }) => fields.pressure,
    wgsl: (quantity) => quantity("p"),
  },
  u: velocityAlong(0, "x"),
  v: velocityAlong(1, "y"),
  w: velocityAlong(2, "z"),
  speed: { label: "speed", aliases: ["velocity"], values: ofCells(speed), wgsl: speedCode },
  mach: {
    label: "Mach number",
    aliases: ["Ma"],
    values: mach,
    wgsl: (quantity, { gamma }) =>
      `${speedCode(quantity)} / sqrt(${float(gamma)} * ${quantity("p")} / ${quantity("rho")})`,
  },
  entropy: {
    label: "entropy function",
    aliases: [],
    values: entropy,
    wgsl: (quantity, { gamma }) => `${quantity("p")} / pow(${quantity("rho")}, ${float(gamma)})`,
  },
} satisfies Record<string, View>;
