import { InputError } from "../../common/errors.ts";
import { formatPrecisely } from "../../common/format.ts";

/** A 2D mesh may leave its plane by this fraction of its width, as single-precision output does. */
const FLATNESS = 1e-6;
const AXES = "xyz";

/**
 * The two axes of the file that become x and y of a 2D mesh. `coordinates` has three per node, and `isUsed` says
 * which nodes count.
 */
export function planeAxes(
  file: string,
  coordinates: Float64Array,
  isUsed: (node: number) => boolean,
  notices: string[],
): number[] {
  const ranges = [0, 1, 2].map((axis) => {
    let least = Infinity;
    let most = -Infinity;
    for (let node = 0; 3 * node < coordinates.length; node++) {
      if (!isUsed(node)) continue;
      least = Math.min(least, coordinates[3 * node + axis]);
      most = Math.max(most, coordinates[3 * node + axis]);
    }
    return { least, most, width: most - least };
  });
  const widest = Math.max(...ranges.map(({ width }) => width));
  const across = ranges.findLastIndex(
    ({ width, most }) => width <= FLATNESS * widest + 16 * Number.EPSILON * Math.abs(most),
  );
  if (across < 0) {
    throw new InputError(
      `${file}: this is a surface mesh in 3D, with no volume cells (z runs from ${ranges[2].least} to ${ranges[2].most}). ` +
        "If it is flat and meant for 2D, turn it into a plane of constant x, y or z (in Gmsh, with Rotate). " +
        "For 3D, mesh the volume (in Gmsh: -3, and a Physical Volume).",
    );
  }
  const axes = [0, 1, 2].filter((axis) => axis !== across);
  const [first, second] = axes.map((axis) => AXES[axis]);
  if (axes.some((axis) => ranges[axis].width === 0)) {
    throw new InputError(
      `${file}: all nodes lie on one line, so the cells have zero size. A mesh drawn in the x–z or y–z plane loses ` +
        "its z in a 2D format: turn it into the x–y plane, and export it again.",
    );
  }
  if (across < 2) {
    notices.push(
      `The mesh lies in the ${first}–${second} plane, at ${AXES[across]} = ${formatPrecisely(ranges[across].least)}, and is read as 2D: ` +
        `its ${first} is x and its ${second} is y, in the case and in every output.`,
    );
  }
  return axes;
}
