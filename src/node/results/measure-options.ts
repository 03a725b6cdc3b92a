/** What `compare` and `sample` have in common. */
export interface MeasureOptions {
  /** Names of fields, or expressions of the state. By default, the primitive variables and the scalars. */
  field?: string | readonly string[];
  /** Takes the snapshot nearest this time; by default the last. */
  time?: number;
  /** Hears each notice, such as that the runs' times differ. */
  onNotice?: (notice: string) => void;
}

export interface SampleOptions extends MeasureOptions {
  from: readonly number[];
  to: readonly number[];
  /** Evenly spaced, with both ends; 101 by default. */
  points?: number;
}
