import type { Snapshot } from "../output/vtu-reader.ts";

/** What a run's record says of its case. A snapshot that lies alone has none of it. */
export interface CaseFacts {
  isAxisymmetric?: boolean;
  /** How many pairs of sides are periodic. */
  periodicPairs?: number;
  /** `[define]`, as it was written. */
  define?: Record<string, unknown>;
}

export type Solution = Snapshot & CaseFacts;

export interface Loaded {
  snapshot: Solution;
  file: string;
}
