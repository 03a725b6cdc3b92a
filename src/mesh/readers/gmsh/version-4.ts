import { InputError } from "../../../common/errors.ts";
import { NumberList } from "../lists.ts";
import { checkNodeCount } from "../node-table.ts";
import type { GmshFile } from "./file.ts";

/** The sections of format 4.1. Elements are labelled with their entity, which has the groups. */
export const GMSH4_SECTIONS = new Map<string, (file: GmshFile) => void>([
  ["Entities", (file) => readEntities(file, false)],
  ["PartitionedEntities", readPartitionedEntities],
  ["Nodes", readNodes],
  ["Elements", readElements],
]);

function readTags(file: GmshFile, items: string): number[] {
  file.startRecord();
  const tags: number[] = [];
  for (let left = file.count(items, 1); left > 0; left--) {
    file.startRecord();
    tags.push(file.int("a tag"));
  }
  return tags;
}

function readEntities(file: GmshFile, isPartitioned: boolean): void {
  file.startRecord();
  const counts = ["points", "curves", "surfaces", "volumes"].map((items) => file.count(items, 5));
  counts.forEach((count, dimension) => {
    for (let entity = 0; entity < count; entity++) {
      file.startRecord();
      const tag = file.int("an entity");
      const parentDimension = isPartitioned ? readParent(file, dimension) : dimension;
      for (let bound = 0; bound < (dimension === 0 ? 3 : 6); bound++) skipBound(file);
      const groups = readTags(file, "physical groups").map(Math.abs);
      if (dimension > 0) readTags(file, "bounding entities");
      // A cut between partitions carries the groups of the region that it cuts, which are not its own.
      if (parentDimension === dimension) file.entityGroups[dimension].set(tag, groups);
    }
  });
}

/** An empty entity's box is ±DBL_MAX, which rounds to infinity in text, so it is not parsed. */
function skipBound({ scanner }: GmshFile): void {
  if (scanner.isBinary) return void scanner.float64();
  scanner.skipSpace();
  scanner.text(" \t");
}

function readParent(file: GmshFile, ownDimension: number): number {
  const dimension = file.int("a dimension");
  file.int("a parent entity");
  for (const partition of readTags(file, "partitions")) file.partitions.add(ownDimension, partition);
  return dimension;
}

function readPartitionedEntities(file: GmshFile): void {
  file.startRecord();
  file.partitions.total = file.size("the count of partitions");
  file.startRecord();
  for (let left = 2 * file.count("ghost entities", 2); left > 0; left--) {
    file.startRecord();
    file.int("a ghost entity and its partition");
  }
  readEntities(file, true);
}

/** Reads a header and its blocks. `readBlock` returns the number of its items. */
function readBlocks(
  file: GmshFile,
  items: string,
  checkTotal: (total: number) => number,
  readBlock: () => number,
): void {
  file.startRecord();
  const blockCount = file.count("blocks", 4);
  const total = checkTotal(file.size(`the count of ${items}`));
  const header = file.scanner.location;
  file.size("the least tag");
  file.size("the greatest tag");
  let found = 0;
  for (let block = 0; block < blockCount; block++) {
    file.startRecord();
    found += readBlock();
  }
  if (found !== total) {
    throw new InputError(
      `${header}: the header counts ${total} ${items}, but its blocks hold ${found}. Mend the count, or export the mesh again.`,
    );
  }
}

function readNodes(file: GmshFile): void {
  const check = (count: number): number => checkNodeCount(file.scanner, count, 8);
  readBlocks(file, "nodes", check, () => {
    const dimension = file.dimension();
    file.int("an entity");
    const parameterCount = file.int("0 or 1, for parametric nodes") ? dimension : 0;
    const tags = new NumberList(Float64Array);
    for (let left = check(file.size("the count of nodes")); left > 0; left--) {
      file.startRecord();
      tags.push(file.size("a node number"));
    }
    for (const tag of tags.view()) {
      file.startRecord();
      file.readCoordinates(tag);
      for (let axis = 0; axis < parameterCount; axis++) file.real("a parameter");
      file.endRecord();
    }
    return tags.length;
  });
}

function readElements(file: GmshFile): void {
  const check = (count: number): number => file.checkElementCount(count);
  readBlocks(file, "elements", check, () => {
    file.dimension();
    const entity = file.int("an entity");
    const type = file.elementType();
    const count = check(file.size("the count of elements"));
    for (let element = 0; element < count; element++) {
      file.startRecord();
      file.readElementNodes(type, file.size("an element number"), entity);
    }
    return count;
  });
}
