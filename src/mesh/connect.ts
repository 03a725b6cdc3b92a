import { formatPoint } from "../common/format.ts";
import type { Blame } from "./blame.ts";
import { type FaceTable, placeOf } from "./face-table.ts";
import { sideCentre } from "./geometry.ts";
import type { FaceGroup, Mesh } from "./mesh.ts";
import { TwinFinder } from "./twin-finder.ts";

export function joinSides(mesh: Mesh, side: number, twin: number, twinCorner: number): void {
  mesh.sideTwins[side] = twin;
  mesh.sideTwins[twin] = side;
  // Corner i lies on the twin's corner (twinCorner − i), so the number is the same from both sides.
  mesh.sideTwinCorners[side] = twinCorner;
  mesh.sideTwinCorners[twin] = twinCorner;
}

/** Pairs the sides that have the same nodes. The cells must be positively oriented. */
export function connectSides(mesh: Mesh, table: FaceTable, blame: Blame): void {
  const own = new Int32Array(4);
  const other = new Int32Array(4);
  let overlapping = -1;
  for (let side = 0; side < mesh.sideCells.length; side++) {
    const twin = table.add(side);
    if (twin === side) continue;
    if (mesh.sideTwins[twin] >= 0) throw threeCells(mesh, side, twin, blame);
    const count = table.readSide(side, own);
    table.readSide(twin, other);
    const twinCorner = placeOf(own[0], other, count);
    joinSides(mesh, side, twin, twinCorner);
    let isOpposed = count > 2 || twinCorner === 1;
    for (let corner = 1; corner < count; corner++) {
      isOpposed &&= own[corner] === other[(twinCorner - corner + count) % count];
    }
    if (!isOpposed && overlapping < 0) overlapping = side;
  }
  // A third cell on a face also overlaps one of the two, and is the plainer fault, so this one waits.
  if (overlapping >= 0) throw overlap(mesh, overlapping, blame);
}

function threeCells(mesh: Mesh, side: number, twin: number, blame: Blame): Error {
  const others = [twin, mesh.sideTwins[twin]].map((each) => blame.place(mesh.sideCells[each]));
  return blame.cell(
    mesh.sideCells[side],
    `the face at ${formatPoint(sideCentre(mesh, side))} is shared by three cells: this one, ` +
      `${others.join(" and ")}. Remove the cell that repeats or overlaps another.`,
  );
}

function overlap(mesh: Mesh, side: number, blame: Blame): Error {
  return blame.cell(
    mesh.sideCells[side],
    `the mesh is tangled: this cell overlaps its neighbour (${blame.place(mesh.sideCells[mesh.sideTwins[side]])}), ` +
      `as both lie on one side of their face at ${formatPoint(sideCentre(mesh, side))}. ` +
      "Remove a repeated cell, or mesh that region again.",
  );
}

/** The boundary sides of each group, ascending. Groups of one name merge, and interior faces drop out. */
export function groupSides(mesh: Mesh, table: FaceTable, groups: FaceGroup[]): Map<string, Int32Array> {
  const found = new Map<string, number[]>();
  for (const { name, faceNodeStart, faceNodes } of groups) {
    const sides = found.get(name) ?? [];
    let interior = 0;
    let stray = 0;
    for (let face = 0; face + 1 < faceNodeStart.length; face++) {
      const side = table.find(faceNodes, faceNodeStart[face], faceNodeStart[face + 1]);
      if (side < 0) stray++;
      else if (mesh.sideTwins[side] >= 0) interior++;
      else sides.push(side);
    }
    if (sides.length > 0) found.set(name, sides);
    const notice = (count: number, where: string): void => {
      if (count === 0) return;
      mesh.notices.push(`Group "${name}" has ${count} face${count > 1 ? "s" : ""} ${where}.`);
    };
    notice(interior, "inside the mesh, where no boundary condition applies");
    notice(stray, "on no cell, left out");
  }
  return new Map(
    Array.from(found, ([name, sides]) => [
      name,
      Int32Array.from(sides)
        .sort()
        .filter((side, at, all) => side !== all[at - 1]),
    ]),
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

/** Regions meshed apart meet at faces with separate nodes, which a catch-all condition would turn into walls. */
export function noticeCracks(mesh: Mesh): void {
  const sides = unnamedSides(mesh);
  const finder = new TwinFinder(mesh, sides);
  const cracked = sides.filter((side) => finder.find(side, [0, 0, 0]));
  if (cracked.length === 0) return;
  mesh.notices.push(
    `${cracked.length} unnamed boundary faces lie against each other, the first at ` +
      `${formatPoint(sideCentre(mesh, cracked[0]))}. They do not share nodes, so no gas passes between them. ` +
      "Unless that is a thin wall, merge the duplicate nodes (in Gmsh, with Coherence).",
  );
}
