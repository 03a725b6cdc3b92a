/** One solver unit of each base quantity, in the case's units. ε is absolute, so back ends need values near one. */
export interface Scales {
  length: number;
  density: number;
  velocity: number;
}

/** One solver unit of a quantity, in the case's units. */
export type Unit = (scales: Scales) => number;

export const UNITS = {
  density: ({ density }) => density,
  velocity: ({ velocity }) => velocity,
  momentum: ({ density, velocity }) => density * velocity,
  energy: ({ density, velocity }) => density * velocity * velocity,
  pressure: ({ density, velocity }) => density * velocity ** 2,
} satisfies Record<string, Unit>;
