type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** A typed array that grows with what a file really holds, whatever its headers claim. */
export class NumberList<T extends Numbers> {
  /** Only the first `length` count. */
  values: T;
  length = 0;
  private readonly type: new (
    length: number,
  ) => T;

  constructor(type: new (length: number) => T) {
    this.type = type;
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  view(): T {
    return this.values.subarray(0, this.length) as T;
  }
}
