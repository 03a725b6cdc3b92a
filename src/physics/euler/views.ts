import type { View } from "../view.ts";

const velocityAlong = (axis: string, formula: string): View => ({
  label: `${axis}-velocity`,
  aliases: [`velocity-${axis}`, `${axis}-velocity`, `v${axis}`, `u${axis}`],
  formula,
});

export const GAS_VIEWS = {
  density: { label: "density", aliases: ["rho", "ρ"], formula: "rho" },
  pressure: { label: "pressure", aliases: ["p"], formula: "p" },
  u: velocityAlong("x", "u"),
  v: velocityAlong("y", "v"),
  w: velocityAlong("z", "w"),
  speed: { label: "speed", aliases: ["velocity"], formula: "hypot(u, v, w)" },
  mach: { label: "Mach number", aliases: ["Ma"], formula: "speed / sqrt(gamma * p / rho)" },
  // Smooth inviscid flow carries this unchanged, so that any streak of it is an error.
  entropy: { label: "entropy function", aliases: [], formula: "p / rho^gamma" },
} satisfies Record<string, View>;
