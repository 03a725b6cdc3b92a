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

/** Cells or faces as a file lists them. Push an element's nodes, then close it. */
export class ElementList {
  readonly nodes = new NumberList(Int32Array);
  readonly nodeStart = new NumberList(Int32Array);
  /** Indices into `SHAPES`, for cells. */
  readonly shapes = new NumberList(Uint8Array);
  /** The number of the group, entity or zone. */
  readonly labels = new NumberList(Int32Array);
  /** The line, or the element's own number where lines mean nothing. */
  readonly locations = new NumberList(Uint32Array);

  constructor() {
    this.nodeStart.push(0);
  }

  get count(): number {
    return this.shapes.length;
  }

  close(shape: number, label: number, location: number): void {
    this.nodeStart.push(this.nodes.length);
    this.shapes.push(shape);
    this.labels.push(label);
    this.locations.push(location);
  }

  nodesOf(element: number): Int32Array {
    return this.nodes.values.subarray(this.nodeStart.values[element], this.nodeStart.values[element + 1]);
  }

  copyFrom(other: ElementList, element: number): void {
    const starts = other.nodeStart.values;
    for (let at = starts[element]; at < starts[element + 1]; at++) this.nodes.push(other.nodes.values[at]);
    this.close(other.shapes.values[element], other.labels.values[element], other.locations.values[element]);
  }
}
