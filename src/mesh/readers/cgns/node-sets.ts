import { SHAPES } from "../../shapes.ts";
import { ElementList } from "../element-list.ts";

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
