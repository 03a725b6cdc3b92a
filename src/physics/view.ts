/** What a snapshot holds: cell values by field, with three numbers a cell for a vector, and the constants. */
export interface Viewed {
  fields: Record<string, Float64Array>;
  constants?: Record<string, number>;
}

/** One number a cell that a plot can show. */
export interface View {
  /** For axes and colour bars. */
  label: string;
  /** Other names that options and the headers of reference files may use. */
  aliases: string[];
  /** Undefined unless the snapshot has what it takes. */
  values(snapshot: Viewed): Float64Array | undefined;
  /** The same in WGSL, for drawing on the device. `quantity` gives a primitive variable by its key, in the case's units. */
  wgsl?(quantity: (key: string) => string, constants: Record<string, number>): string;
}
