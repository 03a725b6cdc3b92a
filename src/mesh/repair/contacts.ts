import { formatPoint } from "../../common/format.ts";
import { distance, nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import { BULGE, Surface } from "../geometry/surface.ts";
import type { Mesh } from "../mesh.ts";
import { distanceToSide } from "../search/side-distance.ts";
import type { SourceLocations } from "../source-location.ts";
import { coveringCells } from "../topology/covered-faces.ts";

/** Nodes are one if they lie within this fraction of a face's tolerance, or within the rounding of seven digits. */
const COINCIDENCE = 0.1;
const ROUNDING = 2e-6;

/** A boundary side that lies against `other`. With a `twinCorner`, as in `Mesh`, their corners coincide. */
export interface Contact {
  other: number;
  twinCorner?: number;
}

/** The boundary sides that lie against others, ascending. Cells that overlap by more than a curve's bulge are refused. */
export function findContacts(mesh: Mesh, locations: SourceLocations): Map<number, Contact> {
  const surface = new Surface(mesh);
  const { sides, centres, sizes, tolerances } = surface;
  const covering = coveringCells(mesh, surface);
  const contacts = new Map<number, Contact>();
  const centre = new Float64Array(3);
  for (let face = 0; face < sides.length; face++) {
    for (let axis = 0; axis < 3; axis++) centre[axis] = centres[3 * face + axis];
    let contact: Contact | undefined;
    let across = -1;
    surface.forEachOpposed(face, centre, (other, gap) => {
      const tolerance = Math.min(tolerances[face], tolerances[other]);
      // Two meshes of one curve cut into each other here, and leave a sliver between them there.
      const bulge = covering[face] < 0 ? 0 : BULGE * Math.max(sizes[face], sizes[other]);
      if (gap > 0) across = other;
      if (contact?.twinCorner === undefined && Math.abs(gap) <= Math.max(tolerance, bulge))
        contact = contactOf(mesh, sides[face], sides[other], tolerance, bulge) ?? contact;
    });
    if (!contact && across >= 0 && isChord(mesh, surface, face)) contact = { other: sides[across] };
    if (contact) contacts.set(sides[face], contact);
    else if (covering[face] >= 0) throw overlap(mesh, sides[face], covering[face], locations);
  }
  return contacts;
}

/** Whether every corner of a face reaches the faces opposite, though its centre does not. */
function isChord(mesh: Mesh, surface: Surface, face: number): boolean {
  const { sides, sizes, tolerances } = surface;
  return sideNodes(mesh, sides[face]).every((node) => {
    const [x, y, z = 0] = nodePoint(mesh, node);
    let reaches = false;
    surface.forEachOpposed(face, [x, y, z], (other, gap) => {
      // The corner must lie on or just behind that face, not merely in its plane.
      const slack = COINCIDENCE * tolerances[face];
      const reach = Math.min(2 * Math.abs(gap), BULGE * sizes[other]) + slack;
      reaches ||=
        gap <= slack &&
        surface.isInFront(face, other) &&
        distanceToSide(mesh, sides[other], [x, y, z]) <= reach;
    });
    return reaches;
  });
}

function contactOf(
  mesh: Mesh,
  side: number,
  other: number,
  tolerance: number,
  bulge: number,
): Contact | undefined {
  const [own, theirs] = [sideNodes(mesh, side), sideNodes(mesh, other)];
  const centre = sideCentre(mesh, side);
  const rounding = ROUNDING * Math.max(...centre.map(Math.abs));
  const exact = Math.min(tolerance, Math.max(COINCIDENCE * tolerance, rounding));
  const coincide = (node: number, twin: number): boolean =>
    distance(nodePoint(mesh, node), nodePoint(mesh, twin)) <= exact;
  const twinCorner = theirs.findIndex((twin) => coincide(own[0], twin));
  const isMatch =
    twinCorner >= 0 &&
    own.length === theirs.length &&
    own.every((node, corner) => coincide(node, theirs.at(twinCorner - corner) as number));
  if (isMatch) return { other, twinCorner };
  // The two faces of a sharp trailing edge are near each other, and rightly so.
  const reach = own.some((node) => theirs.includes(node)) ? exact : tolerance;
  return distanceToSide(mesh, other, centre) <= Math.max(reach, bulge) ? { other } : undefined;
}

function overlap(mesh: Mesh, side: number, other: number, locations: SourceLocations): Error {
  return locations.cell(
    mesh.sideCells[side],
    `cells overlap at ${formatPoint(sideCentre(mesh, side))}: this one and that of ${locations.location(other)}. ` +
      "One region is meshed on top of another. Subtract a body from the gas (in Gmsh, with BooleanDifference), " +
      "or merge two regions of gas (BooleanFragments), and mesh again.",
  );
}
