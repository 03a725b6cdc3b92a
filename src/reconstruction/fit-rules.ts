/** What a case asks of the fits, beyond its mesh and its scheme. The arrays are by mesh cell. */
export interface FitRules {
  /** A bit for each face that the cell's large fit is held to. */
  walls?: Uint8Array;
  /** The highest degree of the cell's large fit, or 0 for the scheme's own. */
  degrees?: Uint8Array;
  /** Thin layers are not straightened, and those that bend or grow get degree 2. */
  hasPlainLayers?: boolean;
}
