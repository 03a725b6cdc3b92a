import { checkCellCount } from "../limits.ts";
import { type Dimension, SHAPE_INDEX, SHAPES } from "../shapes.ts";
import type { FileMesh } from "../source-location.ts";
import { assembleMesh, missingNode, resolveNodes } from "./assemble.ts";
import { END } from "./byte-reader.ts";
import { CurvedElements, elementLayout } from "./curved-elements.ts";
import { ElementList, NumberList } from "./lists.ts";
import { checkNodeCount } from "./node-table.ts";
import type { Scanner } from "./scanner.ts";

const COMMENT = "%".charCodeAt(0);
const EQUALS = "=".charCodeAt(0);
const VTK_LINE = 3;

/** Shapes by VTK's codes. Its prism is the mirror image of ours, which orienting the cells mends. */
const VTK_SHAPES = new Map([
  [5, SHAPE_INDEX.tri],
  [9, SHAPE_INDEX.quad],
  [10, SHAPE_INDEX.tet],
  [12, SHAPE_INDEX.hex],
  [13, SHAPE_INDEX.prism],
  [14, SHAPE_INDEX.pyramid],
]);

/** VTK's quadratic types, which Gmsh exports, and their linear ones. The corners come first. */
// biome-ignore format: a table
const LINEAR_TYPES = new Map([
  [21, 3], [22, 5], [23, 9], [24, 10], [25, 12], [26, 13], [27, 14], [28, 9], [29, 12], [32, 13],
]);

const HEX_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37";
const PRISM_EDGES = "01 12 20 34 45 53 03 14 25";
/** The edges and faces that have a node in each quadratic cell, in VTK's order. */
const QUADRATIC_PARTS: Record<number, string> = {
  22: "01 12 20",
  23: "01 12 23 30",
  24: "01 12 20 03 13 23",
  25: HEX_EDGES,
  26: PRISM_EDGES,
  27: "01 12 23 30 04 14 24 34",
  28: "01 12 23 30",
  29: `${HEX_EDGES} 0473 1265 0154 3267 0321 4567`,
  32: `${PRISM_EDGES} 0143 1254 2035`,
};

const cornerCountOf = (code: number): number =>
  SHAPES[VTK_SHAPES.get(LINEAR_TYPES.get(code) ?? code) as number].corners.length;

/** Reads a single-zone mesh in SU2's text format. */
export function readSu2(scanner: Scanner): FileMesh {
  return new Su2Reader(scanner).read();
}

class Su2Reader {
  private readonly scanner: Scanner;
  private readonly coordinates = new NumberList(Float64Array);
  private readonly cells = new ElementList();
  private readonly faces = new ElementList();
  private readonly markers: string[] = [];
  private dimension: Dimension = 2;
  private readonly curved = new CurvedElements((code) =>
    elementLayout(QUADRATIC_PARTS[code], cornerCountOf(code), 2),
  );
  private greatestNode = 0;
  private readonly sections = new Map<string, () => void>([
    ["NDIME", () => this.readDimension()],
    ["NELEM", () => this.readCells()],
    ["NPOIN", () => this.readPoints()],
    ["NMARK", () => this.readMarkers()],
  ]);

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  read(): FileMesh {
    const { scanner, cells, faces } = this;
    this.readSections();
    const nodeCount = this.coordinates.length / 3;
    for (const list of [cells, faces])
      resolveNodes(list, scanner.file, (node) => (node < nodeCount ? node : -1));
    if (this.greatestNode >= nodeCount) throw missingNode(scanner.file, this.greatestNode);
    return assembleMesh({
      file: scanner.file,
      unit: "line",
      dimension: this.dimension,
      coordinates: this.coordinates.view(),
      cells,
      faces,
      groupNames: (marker) => [this.markers[marker]],
      curved: this.curved,
      notices: [],
    });
  }

  private readSections(): void {
    const { scanner, sections } = this;
    const unread = new Set(sections.keys());
    let previous = "";
    while (this.startRow() !== END) {
      const keyword = this.keyword();
      const section = sections.get(keyword);
      if (section) {
        if (!unread.delete(keyword)) throw this.severalZones(`${keyword}= comes twice`);
        if (unread.has("NDIME")) throw scanner.fault(`${keyword}= comes before NDIME=. Put NDIME= first.`);
        section();
      } else if (keyword === "NZONE") {
        const count = scanner.integer("the count of zones");
        if (count > 1) throw this.severalZones(`NZONE= ${count}`);
      } else if (keyword === "MARKER_TAG") {
        throw scanner.fault("there are more markers than NMARK= counts. Mend that count.");
      } else if (keyword === "" && sections.has(previous)) {
        throw scanner.fault(
          `expected a keyword, but found more rows than ${previous}= counts. Mend that count.`,
        );
      }
      previous = keyword;
      scanner.skipRestOfLine();
    }
    const [missing] = unread;
    if (missing === "NMARK") {
      throw scanner.fault(
        "the file ends where NMARK= should follow. It is truncated, or Gmsh saved it with no physical group " +
          "on the boundary. Export it again, or add the line NMARK= 0.",
      );
    }
    if (missing) throw scanner.truncated(`${missing}=`);
  }

  private severalZones(sign: string): Error {
    return this.scanner.fault(
      `${sign}: a mesh of several zones (multizone), joined by sliding or non-matching interfaces, ` +
        "is not supported. Export one zone with matching faces.",
    );
  }

  /** Passes blank lines and comments. */
  private startRow(): number {
    while (this.scanner.skipSpace() === COMMENT) this.scanner.skipRestOfLine();
    return this.scanner.peek();
  }

  /** The word before "=", or nothing on a row of data. */
  private keyword(): string {
    const word = this.scanner.text("=%");
    if (this.scanner.peek() !== EQUALS) return "";
    this.scanner.next();
    return word.toUpperCase();
  }

  private expectKeyword(keyword: string): void {
    const { scanner } = this;
    scanner.skipRestOfLine();
    this.startRow();
    if (!scanner.ahead(keyword.length).toUpperCase().startsWith(keyword) || this.keyword() !== keyword) {
      throw scanner.unexpected(`${keyword}=`);
    }
  }

  private readDimension(): void {
    const dimension = this.scanner.integer("the dimension");
    if (dimension !== 2 && dimension !== 3)
      throw this.scanner.fault(`NDIME= ${dimension}. It must be 2 or 3.`);
    this.dimension = dimension;
  }

  private readPoints(): void {
    const { scanner, coordinates, dimension } = this;
    for (let left = checkNodeCount(scanner, scanner.integer("the count of points"), 4); left > 0; left--) {
      scanner.skipRestOfLine();
      this.startRow();
      for (let axis = 0; axis < 3; axis++)
        coordinates.push(axis < dimension ? scanner.real("a coordinate") : 0);
    }
  }

  private readCells(): void {
    const { scanner } = this;
    const count = scanner.checkCount(scanner.integer("the count of elements"), 8, "elements");
    checkCellCount(count, scanner.location);
    if (count === 0) throw scanner.fault("there are no cells. Mesh the region, and export it again.");
    for (let cell = 0; cell < count; cell++) this.readElement(this.cells, this.dimension, 0);
  }

  private readMarkers(): void {
    const { scanner, markers } = this;
    const count = scanner.checkCount(scanner.integer("the count of markers"), 20, "markers");
    for (let marker = 0; marker < count; marker++) {
      this.expectKeyword("MARKER_TAG");
      markers.push(
        scanner
          .text()
          .replace(/\s%.*/, "")
          .trim()
          .replace(/^"(.*)"$/, "$1") || String(marker + 1),
      );
      if (markers[marker] === "SEND_RECEIVE") {
        throw scanner.fault(
          "a SEND_RECEIVE marker means a legacy periodic or partitioned mesh with halo cells, which is not " +
            "supported. Use the mesh from before that step, and pair its sides with mesh.periodic.",
        );
      }
      this.expectKeyword("MARKER_ELEMS");
      const faceCount = scanner.checkCount(scanner.integer("the count of faces"), 6, "faces");
      for (let face = 0; face < faceCount; face++) this.readElement(this.faces, this.dimension - 1, marker);
    }
  }

  private readElement(list: ElementList, dimension: number, label: number): void {
    const { scanner } = this;
    scanner.skipRestOfLine();
    this.startRow();
    const written = scanner.integer("an element type");
    const code = LINEAR_TYPES.get(written) ?? written;

    const shape = VTK_SHAPES.get(code) ?? -1;
    if (dimension === 1 ? code !== VTK_LINE : SHAPES[shape]?.dimension !== dimension) {
      throw this.wrongType(written, list === this.cells ? "cell" : "boundary face");
    }
    const cornerCount = dimension === 1 ? 2 : cornerCountOf(code);
    const parts = list === this.cells ? QUADRATIC_PARTS[written] : undefined;
    const all: number[] | undefined = parts ? [] : undefined;
    for (let at = 0, count = cornerCount + (parts?.split(" ").length ?? 0); at < count; at++) {
      const node = scanner.integer("a node number");
      if (node < 0 || node >= 2 ** 31) throw missingNode(scanner.location, node);
      if (at < cornerCount) list.nodes.push(node);
      else this.greatestNode = Math.max(this.greatestNode, node);
      all?.push(node);
    }
    if (all) this.curved.add(written, all);
    list.close(shape, label, scanner.line);
  }

  private wrongType(code: number, role: string): Error {
    const isHighOrder = code > 100 && (VTK_SHAPES.has(code % 100) || code % 100 === VTK_LINE);
    return this.scanner.fault(
      isHighOrder
        ? `element type ${code} is one of SU2's high-order (DG) codes, which are not supported. Export linear elements.`
        : `element type ${code} is no ${role} of a ${this.dimension}D mesh. Check NDIME= and the count above; ` +
            "a 3D mesh needs volume cells, not a surface alone.",
    );
  }
}
