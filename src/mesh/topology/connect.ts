import { formatPoint } from "../../common/format.ts";
import { quote } from "../../common/suggest.ts";
import { sideCentre } from "../geometry/geometry.ts";
import type { FaceGroup, Mesh } from "../mesh.ts";
import type { FileMesh, SourceLocations } from "../source-location.ts";
import { type FaceTable, positionOf } from "./face-table.ts";

export function joinSides(mesh: Mesh, side: number, twin: number, twinCorner: number): void {
  mesh.sideTwins[side] = twin;
  mesh.sideTwins[twin] = side;
  // Corner i lies on the twin's corner (twinCorner − i), so the number is the same from both sides.
  mesh.sideTwinCorners[side] = twinCorner;
  mesh.sideTwinCorners[twin] = twinCorner;
}

/** Pairs the sides that have the same nodes. The cells must be positively oriented. */
export function connectSides(mesh: Mesh, table: FaceTable, locations: SourceLocations): void {
  const own = new Int32Array(4);
  const other = new Int32Array(4);
  let overlapping = -1;
  for (let side = 0; side < mesh.sideCells.length; side++) {
    const twin = table.add(side);
    if (twin === side) continue;
    if (mesh.sideTwins[twin] >= 0) throw threeCells(mesh, side, twin, locations);
    const count = table.readSide(side, own);
    table.readSide(twin, other);
    const twinCorner = positionOf(own[0], other, count);
    joinSides(mesh, side, twin, twinCorner);
    let isOpposed = count > 2 || twinCorner === 1;
    for (let corner = 1; corner < count; corner++) {
      isOpposed &&= own[corner] === other[(twinCorner - corner + count) % count];
    }
    if (!isOpposed && overlapping < 0) overlapping = side;
  }
  // A third cell on a face also overlaps one of the two, and is the plainer fault, so this one waits.
  if (overlapping >= 0) throw overlap(mesh, overlapping, locations);
}

function threeCells(mesh: Mesh, side: number, twin: number, locations: SourceLocations): Error {
  const others = [twin, mesh.sideTwins[twin]].map((each) => locations.location(mesh.sideCells[each]));
  return locations.cell(
    mesh.sideCells[side],
    `the face at ${formatPoint(sideCentre(mesh, side))} is shared by three cells: this one, ` +
      `${others.join(" and ")}. Remove the cell that repeats or overlaps another.`,
  );
}

function overlap(mesh: Mesh, side: number, locations: SourceLocations): Error {
  return locations.cell(
    mesh.sideCells[side],
    `the mesh is tangled: this cell overlaps its neighbour (${locations.location(mesh.sideCells[mesh.sideTwins[side]])}), ` +
      `as both lie on one side of their face at ${formatPoint(sideCentre(mesh, side))}. ` +
      "Remove a repeated cell, or mesh that region again.",
  );
}

/** A group's faces, each by one side, ascending: on the boundary, and between two cells. The rest are on no cell. */
export interface GroupSides {
  outer: Int32Array;
  inner: Int32Array;
  strayCount: number;
}

/** Groups of one name merge. */
export function groupSides(mesh: Mesh, table: FaceTable, groups: FaceGroup[]): Map<string, GroupSides> {
  const found = new Map<string, number[]>();
  for (const { name, faceNodeStart, faceNodes } of groups) {
    const sides = found.get(name) ?? [];
    for (let face = 0; face + 1 < faceNodeStart.length; face++)
      sides.push(table.find(faceNodes, faceNodeStart[face], faceNodeStart[face + 1]));
    found.set(name, sides);
  }
  return new Map(
    Array.from(found, ([name, listed]) => {
      const all = Int32Array.from(listed).sort();
      const sides = all.filter((side, at) => side >= 0 && side !== all[at - 1]);
      const outer = sides.filter((side) => mesh.sideTwins[side] < 0);
      const inner = sides.filter((side) => mesh.sideTwins[side] >= 0);
      return [name, { outer, inner, strayCount: all.lastIndexOf(-1) + 1 }];
    }),
  );
}

/** Says what becomes of the faces that are not on the boundary. `walls` are to be cut. */
export function noticeGroups(mesh: Mesh, groups: Map<string, GroupSides>, walls: Set<number>): void {
  for (const [name, { inner, strayCount }] of groups) {
    const notice = (count: number, where: string): void => {
      if (count > 0) mesh.notices.push(`Group "${name}" has ${count} face${count > 1 ? "s" : ""} ${where}.`);
    };
    const cutCount = inner.filter((side) => walls.has(side)).length;
    notice(cutCount, "inside the mesh, now a thin wall with gas on both sides");
    notice(
      inner.length - cutCount,
      "inside the mesh, where gas passes freely unless a wall entry names the group",
    );
    notice(strayCount, "on no cell, left out");
  }
}

/** An entry for all other faces would make walls of periodic sides, and let gas through a baffle. */
export function doubtMarkedGroups(
  mesh: Mesh,
  { periodicGroups = [], wallGroups = [] }: FileMesh,
  inner: Map<string, Int32Array>,
): void {
  const doubt = (groups: string[], text: string): void => {
    if (groups.length > 0)
      mesh.doubts.push({ groups, text: `The file marks ${groups.map(quote).join(", ")} as ${text}` });
  };
  doubt(
    periodicGroups.filter((name) => mesh.boundaries.has(name)),
    "periodic. Pair them in mesh.periodic, or name them in an entry if they are to be boundaries.",
  );
  doubt(
    wallGroups.filter((name) => inner.get(name)?.length),
    "wall, with cells on both sides. Name that in a wall entry, or make it interior in the mesher.",
  );
}

/** The boundary sides that are in no group. */
export function unnamedSides({ sideTwins, boundaries }: Mesh): number[] {
  const named = new Uint8Array(sideTwins.length);
  for (const sides of boundaries.values()) for (const side of sides) named[side] = 1;
  const unnamed: number[] = [];
  for (let side = 0; side < sideTwins.length; side++)
    if (sideTwins[side] < 0 && !named[side]) unnamed.push(side);
  return unnamed;
}
