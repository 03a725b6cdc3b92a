import type { Domain, Span } from "../../engine/domain.ts";
import { BLOCK, type RecordLayout } from "../../engine/layout/record-layout.ts";
import { isCurvedSide } from "../../mesh/curves/curves.ts";
import { faceRule } from "../../mesh/geometry/face-quadrature.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { wholeBlocks } from "./interleave.ts";

/** In `BlockFaces.pointRows`: the side's values never leave the workgroup. */
export const KEPT = -1;

/** What the workgroups of one chunk need to finish their blocks. A side is named by face · `BLOCK` + lane. */
export interface BlockFaces {
  /** A texel for each block: its first face, its first passed side, and the two counts as halves of a word. */
  entries: Uint32Array;
  /** A texel for each face within a block: its two sides as halves of a word, its normal and its area. */
  faces: Uint32Array;
  /** The sides whose values are passed on through the table of points, in the order of its rows. */
  passed: Uint32Array;
  /** By row of the table of outflows: the side's row in that of points, or `KEPT`. Undefined if they are the same. */
  pointRows: Int32Array | undefined;
}

/** `firstTexel` is where the entries will lie in the chunk's table, with the faces after them. */
export function blockFaces(
  problem: Problem,
  { cells, localIndices }: Domain,
  { start, count }: Span,
  { keepsFaces, plan: { faceCount } }: RecordLayout,
  firstTexel: number,
): BlockFaces {
  const blocks = wholeBlocks(count) / BLOCK;
  const entries = new Uint32Array(4 * blocks);
  if (!keepsFaces)
    return { entries, faces: new Uint32Array(), passed: new Uint32Array(), pointRows: undefined };
  const { cellSideStart, sideTwins, sideCells } = problem.mesh;
  const pointRows = new Int32Array(blocks * BLOCK * faceCount).fill(KEPT);
  const faces = new Uint32Array(2 * pointRows.length);
  const floats = new Float32Array(faces.buffer);
  const passed = new Uint32Array(pointRows.length);
  const points = new SidePoints(problem, faceRule(2, 0));
  let [faceEnd, passedEnd] = [0, 0];
  for (let block = 0; block < blocks; block++) {
    const [firstFace, firstPassed, first] = [faceEnd, passedEnd, start + block * BLOCK];
    const lanes = Math.min(BLOCK, start + count - first);
    for (let lane = 0; lane < lanes; lane++) {
      for (let face = 0; face < faceCount; face++) {
        const side = cellSideStart[cells[first + lane]] + face;
        const twin = sideTwins[side];
        const twinLane = twin < 0 ? -1 : localIndices[sideCells[twin]] - first;
        if (twinLane < 0 || twinLane >= lanes || isCurvedSide(problem.mesh, side)) {
          pointRows[(block * faceCount + face) * BLOCK + lane] = passedEnd;
          passed[passedEnd++] = face * BLOCK + lane;
        } else if (side < twin) {
          const twinFace = twin - cellSideStart[sideCells[twin]];
          faces[4 * faceEnd] = face * BLOCK + lane + ((twinFace * BLOCK + twinLane) << 16);
          points.placeOn(side);
          writeNormal(points.areas, 0, 2, floats, 4 * faceEnd++ + 1);
        }
      }
    }
    const counts = faceEnd - firstFace + ((passedEnd - firstPassed) << 16);
    entries.set([firstTexel + blocks + firstFace, firstPassed, counts], 4 * block);
  }
  return {
    entries,
    faces: faces.subarray(0, 4 * faceEnd),
    passed: passed.subarray(0, 4 * Math.ceil(passedEnd / 4)),
    pointRows,
  };
}

/** Writes the unit normal and then the area, from the area vector at `at`. */
export function writeNormal(
  areas: Float64Array,
  at: number,
  dimension: number,
  out: Float32Array,
  start: number,
): void {
  const area = Math.sqrt(areas[at] ** 2 + areas[at + 1] ** 2 + areas[at + 2] ** 2);
  for (let axis = 0; axis < dimension; axis++) out[start + axis] = areas[at + axis] / area;
  out[start + dimension] = area;
}
