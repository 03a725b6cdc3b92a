import type { Total } from "../equation-set.ts";
import { UNITS } from "../units.ts";
import type { Gas } from "./gas.ts";

export function gasTotals(gas: Gas): Total[] {
  const density = {
    unit: UNITS.density,
    value: (state, start) => state[start],
    wgsl: "density(s)",
  } satisfies Partial<Total>;
  return [
    { name: "mass", kind: "integral", ...density },
    {
      name: "energy",
      kind: "integral",
      unit: UNITS.pressure,
      value: (state, start) => state[start + gas.dimension + 1],
      wgsl: "energy(s)",
    },
    {
      name: "kinetic_energy",
      kind: "integral",
      unit: UNITS.pressure,
      value: (state, start) => gas.kineticEnergy(state, start),
      wgsl: "0.5 * dot(momentum(s), velocity(s))",
    },
    { name: "min_density", kind: "least", ...density },
    {
      name: "min_pressure",
      kind: "least",
      unit: UNITS.pressure,
      value: (state, start) => gas.pressure(state, start),
      wgsl: "pressure(s)",
    },
  ];
}
