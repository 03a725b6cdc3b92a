import { formatCount, formatPoint } from "../../common/format.ts";
import { quote } from "../../common/suggest.ts";
import { sideCentre } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { sharedCopy } from "../shared-array.ts";
import type { SourceLocations } from "../source-location.ts";
import { joinSides } from "../topology/connect.ts";
import { renumberNodes } from "../topology/renumber-nodes.ts";
import { type Contact, findContacts } from "./contacts.ts";

const GROUPS_LISTED = 5;

/** Sides by the name of their group. */
export type SideGroups = Map<string, Int32Array>;

/** By an entry for all other faces, by one that names a wider group, or by one for these faces alone. */
export const INTENT = { swept: 1, named: 2, singled: 3 };

/** What the user means by faces with cells on both sides, which a mesh alone cannot tell. */
export interface InnerFaceRules {
  /** A seam needs no notice, as where a map closes a box into a ring. */
  expectsSeams?: boolean;
  /** Of the groups' faces inside the mesh, those that become a thin wall, each by the side that is listed. */
  thinWalls(mesh: Mesh, inner: SideGroups): Set<number>;
  /** Of the boundary sides that lie against others, those that stay boundaries, and how plainly that is meant. */
  keptApart(mesh: Mesh, touching: ReadonlySet<number>): Map<number, number>;
}

/** With no case to ask, every face that has a name stays as it is. */
export const WITHOUT_CASE: InnerFaceRules = {
  thinWalls: () => new Set(),
  keptApart: ({ boundaries }, touching) =>
    new Map(
      [...boundaries.values()].flatMap((sides) =>
        [...sides].filter((side) => touching.has(side)).map((side) => [side, INTENT.named] as const),
      ),
    ),
};

/** Refuses overlaps, joins seams and cuts along the `walls`. Returns the nodes that have moved. */
export function mendRegions(
  mesh: Mesh,
  rules: InnerFaceRules,
  inner: SideGroups,
  walls: Set<number>,
  locations: SourceLocations,
): Set<number> {
  const joined = joinSeams(mesh, findContacts(mesh, locations), rules);
  const cut = cutThinWalls(mesh, inner, walls);
  if (joined.length + cut.length === 0) return new Set();
  mesh.unmended = { nodes: mesh.nodes, cellNodes: mesh.cellNodes };
  return renumberNodes(mesh, [...joined, ...cut]);
}

function joinSeams(mesh: Mesh, contacts: Map<number, Contact>, rules: InnerFaceRules): number[] {
  if (contacts.size === 0) return [];
  const touching = new Set([...contacts].flatMap(([side, { other }]) => [side, other]));
  const kept = rules.keptApart(mesh, touching);
  const [joined, unmatched, swept, named]: number[][] = [[], [], [], []];
  for (const [side, { other, twinCorner }] of contacts) {
    const intent = Math.max(kept.get(side) ?? 0, kept.get(other) ?? 0);
    if (intent > 0) {
      if (intent < INTENT.singled) (intent === INTENT.swept ? swept : named).push(side);
    } else if (twinCorner !== undefined && contacts.get(other)?.other === side) {
      joinSides(mesh, side, other, twinCorner);
      joined.push(side);
    } else unmatched.push(side);
  }
  if (joined.length > 0 && !rules.expectsSeams) {
    mesh.notices.push(
      `${describe(mesh, joined)} lie against each other with duplicate nodes. This seam has been joined, so gas passes through it. ` +
        "To keep it as a thin wall, put its faces in a group that a wall entry names.",
    );
  }
  if (unmatched.length > 0) {
    mesh.doubts.push({
      text:
        `Regions touch but do not match. ${describe(mesh, unmatched)} lie against faces with other corners, so no gas ` +
        "could pass. Mesh the regions together (in Gmsh, after Coherence or " +
        "BooleanFragments), or name these faces in a wall entry if a thin wall is meant.",
    });
  }
  const seam = (sides: number[]): string =>
    `${describe(mesh, sides)} lie against each other, and stay boundaries: no gas passes between them. If they are no thin wall ` +
    "but a seam between regions, take them out of their group, or merge the duplicate nodes (in Gmsh, with Coherence).";
  if (named.length > 0) mesh.notices.push(seam(named));
  if (swept.length > 0)
    mesh.doubts.push({ text: `${seam(swept)} For a thin wall, name the group in a wall entry.` });
  return joined;
}

/** Such as `10 boundary faces of "sides", the first at (0.5, 0.01),`. */
function describe(mesh: Mesh, sides: number[]): string {
  const wanted = new Set(sides);
  const names = [...mesh.boundaries]
    .filter(([, group]) => group.some((side) => wanted.has(side)))
    .map(([name]) => quote(name));
  const listed = names.slice(0, GROUPS_LISTED).join(", ") + (names.length > GROUPS_LISTED ? " and more" : "");
  const location = formatPoint(sideCentre(mesh, sides[0]));
  return `${formatCount(sides.length)} boundary faces${listed && ` of ${listed}`}, the first at ${location},`;
}

/** Both sides of a cut face join every group that holds it. */
function cutThinWalls(mesh: Mesh, inner: SideGroups, walls: Set<number>): number[] {
  if (walls.size === 0) return [];
  const bothSides = (sides: number[]): number[] => sides.flatMap((side) => [side, mesh.sideTwins[side]]);
  for (const [name, sides] of inner) {
    const cut = bothSides([...sides].filter((side) => walls.has(side)));
    if (cut.length > 0)
      mesh.boundaries.set(name, Int32Array.from([...(mesh.boundaries.get(name) ?? []), ...cut]).sort());
  }
  const cut = bothSides([...walls]);
  for (const side of cut) {
    mesh.sideTwins[side] = -1;
    mesh.sideTwinCorners[side] = 0;
  }
  mesh.cutSides = sharedCopy(Int32Array, cut);
  return cut;
}
