/** A mesh as generated; one that is split twice, with kinks between its roots; and one with jumps between three levels. */
export const GRID_KINDS = ["plain", "split", "levels"] as const;

export type GridKind = (typeof GRID_KINDS)[number];
