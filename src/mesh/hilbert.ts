import type { Mesh } from "./mesh.ts";

/** Position along the Hilbert curve, by Skilling's transposition (2004). Overwrites `point`. */
function hilbertIndex(point: Int32Array, bits: number): number {
  const last = point.length - 1;
  for (let bit = 1 << (bits - 1); bit > 1; bit >>= 1) {
    for (let axis = 0; axis <= last; axis++) {
      if (point[axis] & bit) point[0] ^= bit - 1;
      else {
        const swap = (point[0] ^ point[axis]) & (bit - 1);
        point[0] ^= swap;
        point[axis] ^= swap;
      }
    }
  }
  let index = 0;
  let parity = 0;
  for (let bit = bits - 1; bit >= 0; bit--) {
    for (let axis = 0; axis <= last; axis++) {
      parity ^= (point[axis] >> bit) & 1;
      index = 2 * index + parity;
    }
  }
  return index;
}

/** The cells along a Hilbert curve, so that neighbours in space are mostly neighbours in memory. */
export function hilbertOrder(mesh: Mesh): Int32Array {
  const { dimension, cellCount, cellCentroids, bounds } = mesh;
  const bits = Math.floor(32 / dimension);
  const extent = Math.max(...bounds.max.map((max, axis) => max - bounds.min[axis]));
  const point = new Int32Array(dimension);
  // The index and the cell as halves of one integer, which sorts natively. Little-endian, as WebGPU is.
  const keys = new BigUint64Array(cellCount);
  const halves = new Uint32Array(keys.buffer);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      point[axis] = ((cellCentroids[cell * dimension + axis] - bounds.min[axis]) / extent) * (2 ** bits - 1);
    }
    halves[2 * cell] = cell;
    halves[2 * cell + 1] = hilbertIndex(point, bits);
  }
  keys.sort();
  return new Int32Array(cellCount).map((_, place) => halves[2 * place]);
}
