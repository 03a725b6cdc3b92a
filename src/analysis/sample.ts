import { InputError } from "../common/errors.ts";
import { formatCount, formatPoint } from "../common/format.ts";
import { meshOf } from "./geometry.ts";
import { valuesAtPoints } from "./interpolate.ts";
import { primitiveQuantities, type QuantityName, quantityValues } from "./quantities.ts";
import type { Loaded } from "./solution.ts";

export interface Line {
  from: readonly number[];
  to: readonly number[];
  /** Evenly spaced, with both ends. */
  points: number;
}

/** The columns `x`, `y` and `z`, and one for each quantity. */
export function sampleLine(
  loaded: Loaded,
  { from, to, points: count }: Line,
  asked: QuantityName[] | undefined,
  notify: (notice: string) => void,
): Record<string, Float64Array> {
  const { snapshot, file } = loaded;
  const { dimension } = snapshot.mesh;
  for (const [name, end] of Object.entries({ from, to })) {
    if (end.length !== dimension && end[2] !== 0)
      throw new InputError(`${file} is ${dimension}D. Give --${name} ${dimension} coordinates.`);
  }
  const axes = [0, 1, 2].map((axis) => {
    const [start, end] = [from[axis] ?? 0, to[axis] ?? 0];
    return new Float64Array(count).map((_, point) =>
      point > 0 && point === count - 1 ? end : start + (point * (end - start)) / Math.max(1, count - 1),
    );
  });
  const names = asked ?? primitiveQuantities(snapshot);
  const mesh = meshOf(loaded);
  const [inside, ...columns] = valuesAtPoints(
    mesh,
    [new Float64Array(mesh.cellCount), ...names.map((name) => quantityValues(snapshot, name, file))],
    new Float64Array(3 * count).map((_, at) => axes[at % 3][Math.floor(at / 3)]),
  );
  const outside = inside.filter(Number.isNaN).length;
  if (outside === count) {
    throw new InputError(
      `No point of the line is in the mesh of ${file}, which spans ${formatPoint(mesh.bounds.min)} to ${formatPoint(mesh.bounds.max)}. Move --from and --to.`,
    );
  }
  if (outside > 0)
    notify(`Points outside the mesh have no values: ${formatCount(outside)} of ${formatCount(count)}.`);
  const [x, y, z] = axes;
  return {
    ...Object.fromEntries([
      ["x", x],
      ["y", y],
      ["z", z],
      ...names.map((name, index) => [name, columns[index]]),
    ]),
    x,
    y,
    z,
  };
}
