import type { Quantity } from "../quantity.ts";
import { UNITS } from "../quantity.ts";

const velocity = { name: "velocity", unit: UNITS.velocity, default: 0 };

export const DENSITY: Quantity<"rho"> = {
  key: "rho",
  name: "density",
  unit: UNITS.density,
  isPositive: true,
};
export const PRESSURE: Quantity<"p"> = { key: "p", name: "pressure", unit: UNITS.pressure, isPositive: true };
export const VELOCITY: Quantity<"u" | "v" | "w">[] = [
  { key: "u", axis: 0, ...velocity },
  { key: "v", axis: 1, ...velocity },
  { key: "w", axis: 2, ...velocity },
];
