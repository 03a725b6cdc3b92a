import type { RawMesh } from "../../mesh.ts";
import { axisBreaks, boxLengths } from "../box.ts";
import type { Random } from "../random.ts";
import type { BoxRegion } from "../spec.ts";
import { layOutAxis, snap } from "./axis.ts";
import { makeMaster } from "./master.ts";
import { type Recipe, STAGGERED_FROM, STAGGERED_RECIPE, TET_RECIPE, TRIANGLE_RECIPE } from "./recipes.ts";
import { repeatMaster } from "./repeat.ts";

/**
 * Triangles or tetrahedra made of copies of one patch. `reshape` sees the mesh in units of h, where the copies
 * are exact, so that rounding error cannot make it treat them differently.
 *
 * Only +, −, ×, / and square roots decide anything, so every JavaScript engine makes the same mesh.
 */
export function tiledMesh(
  { box, cutout }: BoxRegion,
  h: number,
  random: Random,
  reshape = (mesh: RawMesh): RawMesh => mesh,
): RawMesh {
  const recipe = chooseRecipe({ box, cutout }, h);
  const breaks = box.map((range, axis) => axisBreaks(range, cutout?.[axis]));
  const axes = breaks.map((bounds) =>
    layOutAxis(
      bounds.slice(1).map((high, stretch) => (high - bounds[stretch]) / h),
      recipe,
    ),
  );
  const masterCutout = cutout?.map((range, axis) =>
    range.map((bound) => axes[axis].walls[breaks[axis].indexOf(bound)]),
  );
  const mesh = reshape(repeatMaster(makeMaster(axes, masterCutout, recipe, random)));
  for (const [axis, { wholeWalls }] of axes.entries()) restoreUnits(mesh, axis, wholeWalls, breaks[axis]);
  return mesh;
}

function chooseRecipe({ box, cutout }: BoxRegion, h: number): Recipe {
  if (box.length === 3) return TET_RECIPE;
  const isLarge = boxLengths(box).every((length) => snap(length / h) >= STAGGERED_FROM);
  return isLarge && !cutout ? STAGGERED_RECIPE : TRIANGLE_RECIPE;
}

/** Stretches one axis so that each of the `walls` lands exactly on its bound. */
function restoreUnits({ dimension, nodes }: RawMesh, axis: number, walls: number[], bounds: number[]): void {
  const scales = walls.map((wall, index) =>
    index + 1 < walls.length ? (bounds[index + 1] - bounds[index]) / (walls[index + 1] - wall) : 0,
  );
  for (let at = axis; at < nodes.length; at += dimension) {
    let stretch = walls.length - 1;
    while (nodes[at] < walls[stretch]) stretch--;
    nodes[at] = bounds[stretch] + scales[stretch] * (nodes[at] - walls[stretch]);
  }
}
