import { MAX_GROUPS_PER_FACE, tooManyGroups } from "../../limits.ts";
import { SHAPES } from "../../shapes.ts";
import { ElementList } from "../lists.ts";
import { NGON } from "./element-types.ts";
import { type CgnsNode, labelled, type Numbers, named, textOf } from "./node.ts";
import { firstFrom, type Sections } from "./sections.ts";

/** Nodes, counted from 1. */
interface NodeSet {
  label: number;
  nodes: ArrayLike<number>;
}

/**
 * The boundary faces whose corners all lie in one set, each with that set's label. The smallest set wins, since
 * in a mesh one cell thick every node lies on the front or the back.
 */
export function facesOnNodes(cells: ElementList, sets: NodeSet[], nodeCount: number): ElementList {
  const faces = new ElementList();
  if (sets.length === 0) return faces;
  const labelsOf = new Array<Set<number> | undefined>(nodeCount);
  for (const { label, nodes } of sets.toSorted((a, b) => a.nodes.length - b.nodes.length)) {
    for (let at = 0; at < nodes.length; at++)
      labelsOf[nodes[at] - 1] = (labelsOf[nodes[at] - 1] ?? new Set()).add(label);
  }
  // A face that comes twice lies between two cells.
  const outer = new Map<string, { nodes: number[]; label: number }>();
  for (let cell = 0; cell < cells.count; cell++) {
    const corners = cells.nodesOf(cell);
    for (const face of SHAPES[cells.shapes.values[cell]].faces) {
      if (!face.every((corner) => labelsOf[corners[corner]])) continue;
      const nodes = face.map((corner) => corners[corner]);
      const label = [...(labelsOf[nodes[0]] ?? [])].find((each) =>
        nodes.every((node) => labelsOf[node]?.has(each)),
      );
      const key = nodes.toSorted((a, b) => a - b).join();
      if (label !== undefined && !outer.delete(key)) outer.set(key, { nodes, label });
    }
  }
  for (const { nodes, label } of outer.values()) {
    for (const node of nodes) faces.nodes.push(node);
    faces.close(0, label, 0);
  }
  return faces;
}

/** A `BC_t`: a list or an inclusive range, of elements or of nodes. */
interface Condition {
  name: string;
  names: string[];
  isOnNodes: boolean;
  isRange: boolean;
  numbers: Numbers;
}

export interface Zone {
  file: string;
  dimension: number;
  nodeCount: number;
  /** The children of the zone, and of its base. */
  parts: CgnsNode[];
  baseParts: CgnsNode[];
}

/** The faces that have names. A face's label is its index in `names`. */
export function namedFaces(
  zone: Zone,
  { elements, sections }: Sections,
): { faces: ElementList; names: string[][] } {
  const [listed, cells] = elements.slice(zone.dimension - 1);
  const faces = new ElementList();
  const names: string[][] = [];
  const isNamed = new Uint8Array(listed.count);
  let allowed = MAX_GROUPS_PER_FACE * (listed.count + zone.nodeCount);
  const spend = (count: number): void => {
    allowed -= count;
    if (allowed < 0) throw tooManyGroups(zone.file);
  };
  const add = (from: ElementList, face: number, label: number): void => {
    spend(Math.max(1, names[label].length));
    faces.copyFrom(from, face);
    faces.labels.values[faces.count - 1] = label;
  };
  const addRange = (first: number, last: number, label: number): void => {
    for (
      let face = firstFrom(listed, first);
      face < listed.count && listed.locations.values[face] <= last;
      face++
    ) {
      add(listed, face, label);
      isNamed[face] = 1;
    }
  };
  const holdsCells = new Set(cells.labels.view());
  const faceSections = new Map(
    sections.filter((_, label) => !holdsCells.has(label)).map((each) => [each.name, each]),
  );
  const nodeSets: { label: number; nodes: ArrayLike<number> }[] = [];
  for (const { name, names: own, isOnNodes, isRange, numbers } of conditionsOf(zone)) {
    const label = names.push(own) - 1;
    const section = faceSections.get(name);
    if (isOnNodes && section) addRange(section.first, section.first + section.count - 1, label);
    else if (isOnNodes) {
      const nodes = isRange ? rangeOf(numbers, zone.nodeCount) : numbers;
      spend(nodes.length);
      nodeSets.push({ label, nodes });
    } else if (isRange) addRange(numbers[0], numbers[1], label);
    else for (const number of numbers) addRange(number, number, label);
  }
  const found = facesOnNodes(cells, nodeSets, zone.nodeCount);
  for (let face = 0; face < found.count; face++) add(found, face, found.labels.values[face]);
  // Where no condition names a face, its section does, unless that holds cells or all the faces of polyhedra.
  const firstLabel = names.length;
  for (const { name } of sections) names.push([name]);
  const isInner = sections.map(
    ({ code, count }, label) => holdsCells.has(label) || (code === NGON && count > 1.5 * cells.count),
  );
  for (let face = 0; face < listed.count && found.count === 0; face++) {
    const section = listed.labels.values[face];
    if (!isNamed[face] && !isInner[section]) add(listed, face, firstLabel + section);
  }
  return { faces, names };
}

function rangeOf([first, last]: Numbers, most: number): Int32Array {
  return new Int32Array(Math.max(0, Math.min(most, last - first + 1)) || 0).map((_, index) => first + index);
}

function conditionsOf({ parts, baseParts, nodeCount }: Zone): Condition[] {
  // Gmsh makes a family of each entity, and lists the entity's physical groups under it.
  const groups = new Map(
    labelled(baseParts, "Family_t").map((family) => [
      family.name,
      labelled(family.children(), "FamilyName_t").map(textOf),
    ]),
  );
  const conditions = labelled(parts, "ZoneBC_t").flatMap((node) => labelled(node.children(), "BC_t"));
  return conditions.map((condition) => {
    const children = condition.children();
    const set = named(children, "PointList", "PointRange", "ElementList", "ElementRange");
    const numbers = set?.data() ?? new Int32Array();
    const family = textOf(labelled(children, "FamilyName_t")[0]).replace(/.*\//, "");
    const location = textOf(named(children, "GridLocation")) || "Vertex";
    const names = groups.get(family)?.length ? (groups.get(family) as string[]) : [condition.name, family];
    return {
      name: condition.name,
      names: [...new Set(names)].filter((name) => name !== "" && name !== "Unspecified"),
      // Some writers list elements and leave out the location, whose default is the nodes.
      isOnNodes:
        location === "Vertex" &&
        !!set?.name.startsWith("Point") &&
        numbers.every((number) => number <= nodeCount),
      isRange: !!set?.name.endsWith("Range"),
      numbers,
    };
  });
}
