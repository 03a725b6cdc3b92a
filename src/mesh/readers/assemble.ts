import { InputError } from "../../common/errors.ts";
import type { Doubt, FaceGroup } from "../mesh.ts";
import type { Dimension } from "../shapes.ts";
import type { CellOrigins, FileMesh } from "../source-location.ts";
import type { CurvedElements } from "./curved-elements.ts";
import { ElementList } from "./lists.ts";
import { planeAxes } from "./plane.ts";

/** What every format comes down to. */
export interface MeshParts {
  file: string;
  unit: CellOrigins["unit"];
  dimension: Dimension;
  /** Three per node, also in 2D. */
  coordinates: Float64Array;
  cells: ElementList;
  faces: ElementList;
  curved?: CurvedElements;
  groupNames(label: number): string[];
  axisGroups?: string[];
  notices: string[];
  doubts?: Doubt[];
}

/** Keeps the nodes that cells use, in the file's order, and sorts the faces into their groups. */
export function assembleMesh(parts: MeshParts): FileMesh {
  const { dimension, coordinates, cells } = parts;
  const cellNodes = cells.nodes.view();
  const numbers = new Int32Array(coordinates.length / 3).fill(-1);
  for (let at = 0; at < cellNodes.length; at++) numbers[cellNodes[at]] = 0;
  let nodeCount = 0;
  for (let node = 0; node < numbers.length; node++) if (numbers[node] === 0) numbers[node] = nodeCount++;
  const axes =
    dimension === 2
      ? planeAxes(parts.file, coordinates, (node) => numbers[node] >= 0, parts.notices)
      : [0, 1, 2];
  const nodes = new Float64Array(nodeCount * dimension);
  for (let node = 0; node < numbers.length; node++) {
    if (numbers[node] < 0) continue;
    for (let axis = 0; axis < dimension; axis++)
      nodes[numbers[node] * dimension + axis] = coordinates[3 * node + axes[axis]];
  }
  const displacements = parts.curved?.displacements(nodes, dimension, numbers, (node) =>
    axes.map((axis) => coordinates[3 * node + axis]),
  );
  return {
    dimension,
    nodes,
    cellShapes: cells.shapes.view().slice(),
    cellNodeStart: cells.nodeStart.view().slice(),
    cellNodes: cellNodes.map((node) => numbers[node]),
    groups: groupFaces(parts, numbers),
    ...(displacements?.length && { displacements }),
    ...(parts.axisGroups?.length && { axisGroups: parts.axisGroups }),
    notices: parts.notices,
    ...(parts.doubts?.length && { doubts: parts.doubts }),
    origins: { file: parts.file, unit: parts.unit, locations: cells.locations.view().slice() },
  };
}

function groupFaces({ faces, groupNames }: MeshParts, numbers: Int32Array): FaceGroup[] {
  const groups = new Map<string, ElementList>();
  for (let face = 0; face < faces.count; face++) {
    for (const name of groupNames(faces.labels.values[face])) {
      const group = groups.get(name) ?? new ElementList();
      groups.set(name, group);
      group.copyFrom(faces, face);
    }
  }
  return Array.from(groups, ([name, group]) => ({
    name,
    faceNodeStart: group.nodeStart.view().slice(),
    faceNodes: group.nodes.view().map((node) => numbers[node]),
  }));
}

/** Turns the file's node numbers into places among the coordinates, where `find` gives -1 for none. */
export function resolveNodes(
  elements: ElementList,
  file: string,
  find: (tag: number) => number,
  unit = "line",
): void {
  const nodes = elements.nodes.values;
  const starts = elements.nodeStart.values;
  for (let element = 0; element < elements.count; element++) {
    for (let at = starts[element]; at < starts[element + 1]; at++) {
      const node = find(nodes[at]);
      if (node < 0) throw missingNode(`${file}, ${unit} ${elements.locations.values[element]}`, nodes[at]);
      nodes[at] = node;
    }
  }
}

export function missingNode(location: string, tag: number | string): InputError {
  return new InputError(
    `${location}: node ${tag} is missing: it is used here, but the file does not list it. ` +
      "Mend that number, or export the mesh again.",
  );
}
