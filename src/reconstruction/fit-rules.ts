/** What a case asks of the fits. The quoted keys are the scheme's, and count as its defaults if left out. */
export interface FitRules {
  /** By mesh cell: a bit for each face at which its large fit is constrained. */
  walls?: Uint8Array;
  /** By mesh cell: the highest degree of its large fit, or 0 for the scheme's own. */
  degrees?: Uint8Array;
  "distance-weights"?: boolean;
  "graded-distance"?: boolean;
  "prism-cones"?: boolean;
  "thin-layers"?: "straighten" | "quadratic" | "plain";
}
