import { InputError } from "../../common/errors.ts";
import type { Dimension } from "../shapes.ts";
import { type Ball, ballBounds } from "./ball.ts";
import { type Box, boxLengths } from "./box.ts";

export const MESH_KINDS = ["triangles", "quads", "mixed", "tets", "hexes", "prisms"] as const;
export type MeshKind = (typeof MESH_KINDS)[number];

export const MESH_PATTERNS = ["irregular", "tiled"] as const;
export type MeshPattern = (typeof MESH_PATTERNS)[number];

/** The `[mesh]` table of a case that generates its mesh. */
export interface MeshSpec {
  generate: MeshKind;
  box?: Box;
  ball?: Ball;
  /** A box taken out of `box`. */
  cutout?: Box;
  /** Edge length. */
  h: number;
  seed?: number;
  /** "tiled" makes a box of copies of one patch. The default is "irregular". */
  pattern?: MeshPattern;
  /** Changes nothing here: opposite sides of a box always match. */
  periodic?: readonly (string | readonly string[])[];
}

/** A checked box. The cutout is clipped to it. */
export interface BoxRegion {
  box: Box;
  cutout?: Box;
}

/** The thinnest region, as a fraction of the edge length. */
const THINNEST = 1e-6;
/** The shortest edge, as a fraction of its distance from the origin. */
const FINEST = 1e-11;

export function checkBox(spec: MeshSpec, box: Box, dimension: Dimension): BoxRegion {
  checkRanges("mesh.box", box, spec.generate, dimension);
  checkResolved("mesh.box", box, spec.h);
  if (spec.cutout === undefined) return { box };
  checkRanges("mesh.cutout", spec.cutout, spec.generate, dimension);
  const cutout = spec.cutout.map((range, axis) => range.map((bound) => clipBound(bound, box[axis], spec.h)));
  if (cutout.some(([low, high]) => low >= high)) {
    throw new InputError("mesh.cutout lies outside mesh.box. Make the two overlap, or remove mesh.cutout.");
  }
  if (cutout.every(([low, high], axis) => low === box[axis][0] && high === box[axis][1])) {
    throw new InputError(
      "mesh.cutout covers all of mesh.box, which leaves nothing to mesh. Make it smaller.",
    );
  }
  checkResolved("mesh.cutout", cutout, spec.h);
  return { box, cutout };
}

export function checkBall(spec: MeshSpec, ball: Ball, dimension: Dimension): Ball {
  if (spec.cutout !== undefined) {
    throw new InputError(
      "mesh.cutout works with mesh.box, not mesh.ball. Remove it, or read the mesh from a file.",
    );
  }
  if (ball.center.length !== dimension || !ball.center.every(Number.isFinite)) {
    throw new InputError(
      `mesh.ball.center must be ${dimension} finite numbers, since mesh.generate = "${spec.generate}" is ${dimension}D.`,
    );
  }
  checkPositive("mesh.ball.radius", ball.radius);
  checkResolved("mesh.ball", ballBounds(ball), spec.h);
  return ball;
}

export function checkPositive(key: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) {
    throw new InputError(`${key} is ${value}. Give a finite length above zero.`);
  }
}

function checkRanges(key: string, box: Box, kind: MeshKind, dimension: Dimension): void {
  if (box.length !== dimension) {
    throw new InputError(
      `${key} has ${box.length} ranges, but mesh.generate = "${kind}" is ${dimension}D. ` +
        `Give ${dimension} ranges, or choose another kind of cell.`,
    );
  }
  for (const range of box) {
    if (range.length !== 2 || !Number.isFinite(range[1] - range[0]) || range[0] >= range[1]) {
      throw new InputError(
        `${key} has the range [${range.join(", ")}]. Give two finite numbers, the lower first.`,
      );
    }
  }
}

/** Refuses a region whose cells would drown in rounding error. */
function checkResolved(key: string, box: Box, h: number): void {
  const lengths = boxLengths(box);
  const shortest = Math.min(h, ...lengths);
  if (shortest < THINNEST * Math.min(h, Math.max(...lengths))) {
    throw new InputError(`${key} is only ${shortest} thick, under ${THINNEST} of mesh.h. Make it thicker.`);
  }
  const extent = Math.max(...box.flat().map(Math.abs));
  if (shortest < FINEST * extent) {
    throw new InputError(
      `${key} reaches ${extent} from the origin, where rounding would spoil cells of size ${shortest}. ` +
        "Raise mesh.h, or move the region nearer the origin.",
    );
  }
}

/** Also closes a gap too thin to mesh, such as the one between 0.1 + 0.2 and 0.3. */
function clipBound(bound: number, [low, high]: readonly number[], h: number): number {
  const tolerance = THINNEST * Math.min(h, high - low);
  if (bound < low + tolerance) return low;
  return bound > high - tolerance ? high : bound;
}
