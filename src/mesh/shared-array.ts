interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike): T;
}

/** Zeros that worker threads can read without a copy. A browser page may lack shared memory. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  return new type(
    typeof SharedArrayBuffer === "undefined" ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes),
  );
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = sharedArray(type, values.length);
  copy.set(values);
  return copy;
}
