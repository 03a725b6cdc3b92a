import type { Mesh } from "../mesh.ts";

/**
 * Position along the Hilbert curve, by Skilling's transposition (2004). Masks take the place of its branches,
 * which no processor could predict.
 */
function hilbertIndex(first: number, second: number, third: number, dimension: number, bits: number): number {
  let x = first;
  let y = second;
  let z = third;
  let index = 0;
  let parity = 0;
  for (let bit = bits - 1; bit >= 0; bit--) {
    const lower = (1 << bit) - 1;
    const xBit = (x >> bit) & 1;
    const yBit = (y >> bit) & 1;
    // Where an axis has this bit, the lower bits of x are inverted. Where not, they are swapped with its own.
    x ^= lower & -xBit;
    const ySwap = (x ^ y) & lower & (yBit - 1);
    x ^= ySwap | (lower & -yBit);
    y ^= ySwap;
    index = (index << 2) | ((parity ^ xBit) << 1) | (parity ^ xBit ^ yBit);
    parity ^= xBit ^ yBit;
    if (dimension === 2) continue;
    const zBit = (z >> bit) & 1;
    const zSwap = (x ^ z) & lower & (zBit - 1);
    x ^= zSwap | (lower & -zBit);
    z ^= zSwap;
    parity ^= zBit;
    index = (index << 1) | parity;
  }
  return index;
}

/** The cells along a Hilbert curve, so that neighbours in space are mostly neighbours in memory. */
export function hilbertOrder(mesh: Mesh): Int32Array {
  const { dimension, cellCount, cellCentroids, bounds } = mesh;
  const bits = Math.floor(32 / dimension);
  const greatest = 2 ** bits - 1;
  const extent = Math.max(...bounds.max.map((max, axis) => max - bounds.min[axis]));
  const point = new Int32Array(3);
  const keys = new Int32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      point[axis] = ((cellCentroids[cell * dimension + axis] - bounds.min[axis]) / extent) * greatest;
    }
    keys[cell] = hilbertIndex(point[0], point[1], point[2], dimension, bits);
  }
  return orderByKey(keys);
}

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** The local indices of the keys in ascending unsigned order, by a radix sort. Equal keys keep their order. */
function orderByKey(keys: Int32Array): Int32Array {
  let order = new Int32Array(keys.length);
  let next = new Int32Array(keys.length);
  for (let localIndex = 0; localIndex < keys.length; localIndex++) order[localIndex] = localIndex;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    sortByDigit(keys, shift, order, next);
    [order, next] = [next, order];
  }
  return order;
}

function sortByDigit(keys: Int32Array, shift: number, from: Int32Array, to: Int32Array): void {
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let localIndex = 0; localIndex < keys.length; localIndex++)
    starts[((keys[localIndex] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 0; digit < DIGIT_MASK; digit++) starts[digit + 1] += starts[digit];
  for (let at = 0; at < from.length; at++) to[starts[(keys[from[at]] >>> shift) & DIGIT_MASK]++] = from[at];
}
