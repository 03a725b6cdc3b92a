import { ElementList } from "../lists.ts";
import { checkNodeCount } from "../node-table.ts";
import type { GmshFile } from "./file.ts";
import type { GmshType } from "./types.ts";

/** The sections of format 2. Elements are labelled with their physical group. */
export const GMSH2_SECTIONS = new Map<string, (file: GmshFile) => void>([
  ["Nodes", (file) => readNodes(file, false)],
  ["ParametricNodes", (file) => readNodes(file, true)],
  ["Elements", readElements],
]);

/** A section's count is text, in a binary file too. */
function readCount({ scanner }: GmshFile, items: string): number {
  scanner.skipSpace();
  const count = scanner.integer(`the count of ${items}`);
  if (scanner.isBinary) scanner.enterNextLine();
  return count;
}

function readNodes(file: GmshFile, isParametric: boolean): void {
  const count = checkNodeCount(file.scanner, readCount(file, "nodes"), 8);
  for (let node = 0; node < count; node++) {
    file.startRecord();
    file.readCoordinates(file.size("a node number"));
    if (isParametric) {
      const dimension = file.dimension();
      file.int("an entity");
      // Curves have one parameter and surfaces two; points and volumes have none.
      for (let axis = 0; axis < dimension % 3; axis++) file.real("a parameter");
    }
    file.endRecord();
  }
}

function readElements(file: GmshFile): void {
  const { scanner } = file;
  let left = file.checkElementCount(readCount(file, "elements"));
  while (left > 0 && scanner.isBinary) {
    const type = file.elementType();
    const count = scanner.int32();
    const tagCount = scanner.int32();
    if (count < 1 || count > left) {
      throw scanner.fault(`a block counts ${count} elements where ${left} are left. Export the mesh again.`);
    }
    for (let element = 0; element < count; element++) readElement(file, scanner.int32(), type, tagCount);
    left -= count;
  }
  for (; left > 0; left--) {
    file.startRecord();
    readElement(file, file.int("an element number"), file.elementType(), file.int("the count of tags"));
  }
}

function readElement(file: GmshFile, tag: number, type: GmshType, tagCount: number): void {
  const group = tagCount > 0 ? Math.abs(file.int("a physical group")) : 0;
  if (tagCount < 4) file.partitions.hasUndivided[type.dimension] = true;
  for (let other = 1; other < tagCount; other++) {
    const value = file.int("a tag");
    // After the group come the entity, the count of partitions, and the partition that owns the element.
    if (other === 3) file.partitions.add(type.dimension, value);
  }
  file.readElementNodes(type, tag, group);
}

/**
 * Format 2 lists a cell once for each group that holds it, and reverses it where the group names its
 * entity with a minus sign. A repeat within a group is a fault, and stays.
 */
export function withoutRepeats(cells: ElementList): ElementList {
  const labels = cells.labels.view();
  if (labels.every((label) => label === labels[0])) return cells;
  const kept = new ElementList();
  const slots = new Int32Array(2 * cells.count).fill(-1);
  for (let cell = 0; cell < cells.count; cell++) {
    const nodes = cells.nodesOf(cell).toSorted();
    const isSame = (other: number): boolean =>
      cells.shapes.values[other] === cells.shapes.values[cell] &&
      cells
        .nodesOf(other)
        .toSorted()
        .every((node, corner) => node === nodes[corner]);
    const hash = nodes.reduce((mixed, node) => Math.imul(mixed ^ (mixed >>> 15) ^ node, 0x9e3779b1), 0);
    let slot = (hash >>> 1) % slots.length;
    while (slots[slot] >= 0 && !isSame(slots[slot])) slot = (slot + 1) % slots.length;
    if (slots[slot] < 0) slots[slot] = cell;
    if (labels[slots[slot]] === labels[cell]) kept.copyFrom(cells, cell);
  }
  return kept;
}
