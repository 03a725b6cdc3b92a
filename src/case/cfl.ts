import type { Dimension } from "../mesh/shapes.ts";

/** The largest stable CFL number. Larger ones are lowered to it. */
export const MAX_CFL: Record<Dimension, number> = { 2: 0.8, 3: 0.8 };
