/** Yields numbers in (0, 1). */
export type Random = () => number;

/** Marsaglia's 32-bit xorshift, times an odd constant. Integer arithmetic makes it the same everywhere. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed ^ Math.floor(seed / 2 ** 32), 0x9e3779b1) ^ 0x5bd1e995 || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2545f491) >>> 0) / 2 ** 32;
  };
}
