/** The lower and upper bound along each axis. */
export type Box = readonly (readonly number[])[];

export const AXIS_NAMES = ["x", "y", "z"];

export function boxLengths(box: Box): number[] {
  return box.map(([low, high]) => high - low);
}

export function product(factors: readonly number[]): number {
  return factors.reduce((total, factor) => total * factor, 1);
}

export function sum(terms: readonly number[]): number {
  return terms.reduce((total, term) => total + term, 0);
}

/** Whether the point lies strictly inside. */
export function boxContains(box: Box, point: readonly number[]): boolean {
  return box.every(([low, high], axis) => low < point[axis] && point[axis] < high);
}

/** The box with every side moved outwards by `margin`. */
export function growBox(box: Box, margin: number): Box {
  return box.map(([low, high]) => [low - margin, high + margin]);
}

export function segmentCount(length: number, h: number): number {
  // The bias keeps rounding error from deciding lengths such as 2.5 h.
  return Math.max(1, Math.round(length / h - 1e-6));
}

/** The ends of an axis and the cutout's bounds between them, ascending. */
export function axisBreaks(range: readonly number[], cut: readonly number[] = []): number[] {
  return [range[0], ...cut.filter((bound) => range[0] < bound && bound < range[1]), range[1]];
}

/** Ascending coordinates about `h` apart, among which are all the `breaks`. */
export function divideAxis(breaks: readonly number[], h: number): number[] {
  const ticks = [breaks[0]];
  for (const high of breaks.slice(1)) {
    const low = ticks[ticks.length - 1];
    const count = segmentCount(high - low, h);
    for (let tick = 1; tick < count; tick++) ticks.push(low + ((high - low) * tick) / count);
    ticks.push(high);
  }
  return ticks;
}

/** `xmin` to `zmax`; `end` is 0 at the lower bound and 1 at the upper. */
export function sideName(axis: number, end: number): string {
  return AXIS_NAMES[axis] + (end === 0 ? "min" : "max");
}
