import { InputError } from "../../../common/errors.ts";
import { checkCellCount } from "../../limits.ts";
import { missingNode } from "../assemble.ts";
import { CurvedElements } from "../curved-elements.ts";
import { ElementList } from "../lists.ts";
import { NodeTable } from "../node-table.ts";
import type { Scanner } from "../scanner.ts";
import { gmshLayout } from "./curves.ts";
import { GMSH_TYPES, type GmshType } from "./types.ts";

/** The partitions that a Gmsh file says it has, and those whose cells it holds. */
export class GmshPartitions {
  /** Format 2 does not give it. */
  total?: number;
  /** These two are by dimension. The first is true where some element is in no partition. */
  readonly hasUndivided = [false, false, false, false];
  private readonly held = [0, 1, 2, 3].map(() => new Set<number>());

  add(dimension: number, partition: number): void {
    if (partition > 0) this.held[dimension].add(partition);
  }

  /** Refuses one file of a split mesh, whose cut would pass for a boundary. Returns notices where unsure. */
  checkWhole(file: string, dimension: number): string[] {
    const { total } = this;
    const held = this.held[dimension];
    if (this.hasUndivided[dimension] || held.size === 0 || held.size >= (total ?? 2)) return [];
    const [first] = held;
    const remedy =
      "Save the whole mesh in one file: in Gmsh, without -part_split or Mesh.PartitionSplitMeshFiles. " +
      "Under MPI, teno divides the mesh itself.";
    // In format 2 a whole mesh may call itself partition 1.
    const isCertain = total !== undefined || first > 1 || /_0*1(\.\w+)*$/.test(file);
    if (!isCertain) return [`The file holds 1 of maybe several partitions. If cells are missing: ${remedy}`];
    const part =
      held.size > 1 ? `${held.size} partitions (` : `one partition (number ${first}${total ? " " : ""}`;
    throw new InputError(
      `${file}: this file is ${part}${total ? `of ${total}` : ""}) of a split mesh, ` +
        `and the rest is in other files. ${remedy}`,
    );
  }
}

/** What has been read of a Gmsh file, and its fields, which are the same in text and in binary. */
export class GmshFile {
  readonly scanner: Scanner;
  readonly nodes = new NodeTable();
  /** These four are by dimension, as Gmsh's tags are. */
  readonly elements = [0, 1, 2, 3].map(() => new ElementList());
  readonly curved = [0, 1, 2, 3].map(() => new CurvedElements(gmshLayout));
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly entityGroups = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  readonly partitions = new GmshPartitions();
  /** The bytes of a binary count or tag. */
  sizeBytes = 4;
  lacksHighOrderNodes = false;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Moves to the next record, which in text is on a later line. */
  startRecord(): void {
    if (!this.scanner.isBinary) this.scanner.skipSpace();
  }

  endRecord(): void {
    const { scanner } = this;
    if (!scanner.isBinary && scanner.hasMoreOnLine()) throw scanner.unexpected("the line's end");
  }

  int(what: string): number {
    return this.scanner.isBinary ? this.scanner.int32() : this.scanner.integer(what);
  }

  size(what: string): number {
    return this.scanner.isBinary ? this.scanner.unsigned(this.sizeBytes) : this.scanner.integer(what);
  }

  real(what: string): number {
    return this.scanner.isBinary ? this.scanner.float64() : this.scanner.real(what);
  }

  /** A count of items that take `fields` numbers or more each. */
  count(items: string, fields: number): number {
    return this.scanner.checkCount(this.size(`the count of ${items}`), 2 * fields, items);
  }

  dimension(): number {
    const dimension = this.int("a dimension");
    if (dimension >= 0 && dimension <= 3) return dimension;
    throw this.scanner.fault(
      `a dimension is ${dimension}, not 0 to 3. Check the counts above, or export the mesh again.`,
    );
  }

  elementType(): GmshType {
    const code = this.int("an element type");
    const type = GMSH_TYPES.get(code);
    if (type) return type;
    throw this.scanner.fault(
      `element type ${code} is not supported. Mesh with triangles, quadrangles, tetrahedra, hexahedra, prisms or pyramids.`,
    );
  }

  checkElementCount(count: number): number {
    checkCellCount(this.scanner.checkCount(count, 4, "elements"), this.scanner.location);
    return count;
  }

  readCoordinates(tag: number): void {
    const what = "a coordinate";
    this.nodes.add(this.scanner, tag, this.real(what), this.real(what), this.real(what));
  }

  /** Reads the nodes that end an element's record. The corners make the element, and the rest may curve it. */
  readElementNodes(type: GmshType, tag: number, label: number): void {
    const { scanner } = this;
    const list = this.elements[type.dimension];
    const all: number[] | undefined =
      type.dimension > 1 && type.nodeCount > type.cornerCount ? [] : undefined;
    for (let at = 0; at < type.nodeCount; at++) {
      const nodeTag = this.size("a node number");
      all?.push(this.nodes.find(nodeTag));
      if (at >= type.cornerCount || type.dimension === 0) continue;
      const node = this.nodes.find(nodeTag);
      if (node < 0) throw missingNode(scanner.location, nodeTag);
      list.nodes.push(node);
    }
    if (type.dimension > 0) list.close(type.shape, label, scanner.isBinary ? tag : scanner.line);
    if (all?.includes(-1)) this.lacksHighOrderNodes = true;
    else if (all) this.curved[type.dimension].add(type.code, all, this.nodes.coordinates.values);
    this.endRecord();
  }
}
