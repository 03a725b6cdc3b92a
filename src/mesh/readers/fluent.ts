import { InputError } from "../../common/errors.ts";
import { checkCellCount, checkFaceCount } from "../limits.ts";
import type { FileMesh } from "../source-location.ts";
import { assembleMesh, missingNode, resolveNodes } from "./assemble.ts";
import { END } from "./byte-reader.ts";
import { cellsFromNeighbours } from "./cells-from-faces.ts";
import {
  CLOSE,
  expectByte,
  nextHex,
  OPEN,
  readZoneHeader,
  skipBinaryBody,
  skipComment,
  skipSection,
} from "./fluent-syntax.ts";
import { ElementList, NumberList } from "./lists.ts";
import { checkNodeCount, NodeTable } from "./node-table.ts";
import type { Scanner } from "./scanner.ts";

/** The machine section begins with this number where bytes are little-endian. */
const LITTLE_ENDIAN_MACHINE = 60;
const INTERIOR_ZONE = 2;
const WALL_ZONE = 3;
const AXIS_ZONE = 37;
/** A periodic zone's shadow, and the zone itself. */
const PERIODIC_ZONES = [8, 12];
/** Faces of these kinds, mixed and polygonal, each begin with their number of nodes. */
const COUNTED_KINDS = [0, 5];

/** Reads a mesh or case file of Fluent, in text or with binary sections. */
export function readFluent(scanner: Scanner): FileMesh {
  return new FluentReader(scanner).read();
}

class FluentReader {
  private readonly scanner: Scanner;
  private readonly nodes = new NodeTable();
  private readonly faces = new ElementList();
  /** Two cells per face. */
  private readonly neighbours = new NumberList(Int32Array);
  private readonly names = new Map<number, string>();
  private readonly faceZoneTypes = new Map<number, number>();
  /** By the word in a zone's name, which counts for more than the number in its header. */
  private readonly typeWords = new Map<number, string>();
  private readonly declared = { nodes: 0, faces: 0, cells: 0 };
  private cellHeader = "";
  private dimension?: number;
  /** The bytes of a coordinate in the open section, or 0 if it is text. */
  private realBytes = 0;
  /** meshio puts a line end before its raw bytes. */
  private isFromMeshio = false;
  private listsCellNodes = false;
  private readonly sections = new Map<number, () => void>([
    [1, () => this.readWriter()],
    [2, () => this.readDimension()],
    [4, () => this.readMachine()],
    [10, () => this.readNodes()],
    [12, () => this.readCells()],
    [13, () => this.readFaces()],
    [39, () => this.readZoneName()],
    [45, () => this.readZoneName()],
    [58, () => this.refuseTree()],
    [59, () => this.refuseTree()],
  ]);

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  read(): FileMesh {
    const { scanner } = this;
    while (scanner.skipSpace() !== END) {
      // Some writers leave a spare ")" or a remark between sections.
      if (scanner.next() !== OPEN) continue;
      scanner.skipSpace();
      const digits = /^\d*/.exec(scanner.ahead(5))?.[0] ?? "";
      for (const _ of digits) scanner.next();
      // A binary section has its text form's number, plus 2000 for single precision or 3000 for double.
      this.realBytes = /^[23]0\d\d$/.test(digits) ? 4 * (Number(digits[0]) - 1) : 0;
      scanner.isBinary ||= this.realBytes > 0;
      const index = Number(this.realBytes > 0 ? digits.slice(1) : digits);
      const read = this.sections.get(index);
      if (read) read();
      else if (this.realBytes > 0) this.skipBinarySection();
      if (digits !== "" && index <= 1) skipComment(scanner);
      else skipSection(scanner);
    }
    return this.toMesh();
  }

  private skipBinarySection(): void {
    expectByte(this.scanner, OPEN);
    skipSection(this.scanner);
    if (this.scanner.skipSpace() === OPEN) skipBinaryBody(this.scanner);
  }

  private readWriter(): void {
    this.isFromMeshio = /^\s*"meshio/.test(this.scanner.ahead(16));
  }

  private readMachine(): void {
    const machine = /^\s*\(\s*(\d+)/.exec(this.scanner.ahead(16));
    if (machine) this.scanner.isLittleEndian = Number(machine[1]) === LITTLE_ENDIAN_MACHINE;
  }

  private readDimension(): void {
    this.dimension = nextHex(this.scanner, "the dimension");
  }

  private readNodes(): void {
    const { scanner } = this;
    const { zone, first, count, kind } = readZoneHeader(scanner);
    checkNodeCount(scanner, count, 4);
    this.dimension ??= kind;
    if (zone === 0) this.declared.nodes = count;
    this.readBody(() => {
      const dimension = kind ?? this.dimension;
      if (dimension !== 2 && dimension !== 3) {
        throw scanner.fault('the dimension is not given as 2 or 3. Put "(2 2)" or "(2 3)" above the nodes.');
      }
      const coordinate = (): number => {
        if (this.realBytes > 0) return scanner.float(this.realBytes);
        scanner.skipSpace();
        return scanner.real("a coordinate");
      };
      for (let node = first; node < first + count; node++) {
        this.nodes.add(scanner, node, coordinate(), coordinate(), dimension === 3 ? coordinate() : 0);
      }
    });
  }

  /** A cell's shape follows from its faces, so the list of types is not needed. */
  private readCells(): void {
    const { scanner } = this;
    const { first, count, kind } = readZoneHeader(scanner);
    const { location } = scanner;
    if (scanner.skipSpace() === OPEN) {
      // Fluent itself has nothing to list for a zone of one shape.
      this.listsCellNodes ||= !!kind;
      if (this.realBytes > 0) skipBinaryBody(scanner);
    }
    const last = count > 0 ? first + count - 1 : 0;
    checkCellCount(last, location);
    if (last <= this.declared.cells) return;
    this.declared.cells = last;
    this.cellHeader = location;
  }

  private readFaces(): void {
    const { scanner } = this;
    const { zone, count, type, kind = this.dimension === 2 ? 2 : 0 } = readZoneHeader(scanner);
    checkFaceCount(scanner.checkCount(count, 8, "faces"), scanner.location);
    if (zone === 0) this.declared.faces = count;
    if (type !== undefined) this.faceZoneTypes.set(zone, type);
    this.readBody(() => {
      for (let face = 0; face < count; face++) this.readFace(zone, kind);
    });
  }

  private readFace(zone: number, kind: number): void {
    const { scanner, faces } = this;
    if (this.realBytes === 0) scanner.skipSpace();
    const { line } = scanner;
    const nodeCount = COUNTED_KINDS.includes(kind) ? this.nextIndex("a face's count of nodes") : kind;
    if (nodeCount < 2 || nodeCount > 4) {
      throw scanner.fault(
        `a face has ${nodeCount} nodes, and 2 to 4 are supported. Export the mesh without polyhedral cells.`,
      );
    }
    for (let corner = 0; corner < nodeCount; corner++) {
      const node = this.nextIndex("a node number");
      if (node < 0 || node >= 2 ** 31) throw missingNode(scanner.location, node);
      faces.nodes.push(node);
    }
    faces.close(0, zone, line);
    for (let side = 0; side < 2; side++) {
      this.neighbours.push(Math.min(Math.max(this.nextIndex("a cell number"), 0), 2 ** 31 - 1));
    }
  }

  private nextIndex(what: string): number {
    return this.realBytes > 0 ? this.scanner.int32() : nextHex(this.scanner, what);
  }

  private readBody(read: () => void): void {
    const { scanner } = this;
    if (scanner.skipSpace() !== OPEN) return;
    scanner.next();
    if (this.realBytes > 0 && this.isFromMeshio) scanner.enterNextLine();
    if (this.realBytes > 0 || scanner.skipSpace() !== CLOSE) read();
    expectByte(scanner, CLOSE);
  }

  /** Here alone the zone's number is decimal. */
  private readZoneName(): void {
    const { scanner } = this;
    expectByte(scanner, OPEN);
    scanner.skipSpace();
    const zone = scanner.integer("a zone's decimal number");
    const [, type, quoted, plain] = /^(\S+)\s+(?:"([^"]*)"|(.*?)(?:\s+\d+)?$)/.exec(scanner.text(")")) ?? [];
    const name = quoted ?? plain;
    if (name) this.names.set(zone, name);
    this.typeWords.set(zone, type);
    skipSection(scanner);
  }

  private refuseTree(): void {
    throw this.scanner.fault(
      "this mesh is refined with hanging nodes, which is not supported. Export a mesh with matching faces.",
    );
  }

  /** Lines mean nothing in a binary file, so its faces go by their numbers. */
  private get faceUnit(): string {
    return this.scanner.isBinary ? "face" : "line";
  }

  private countCells(): number {
    const { scanner, declared, faces } = this;
    if (faces.count + declared.faces === 0 && this.listsCellNodes) {
      throw new InputError(
        `${scanner.file}: this Fluent file has no faces: its cells list their nodes, as meshio writes its ansys format. ` +
          "Export the mesh in Gmsh's or SU2's format instead, which keep the boundaries too.",
      );
    }
    for (const [items, count] of [
      ["nodes", this.nodes.count],
      ["faces", faces.count],
    ] as const) {
      if (count === 0) throw scanner.truncated(`the ${items}`);
      if (count < declared[items])
        throw scanner.truncated(
          `${declared[items] - count} more of the ${declared[items]} ${items} declared`,
        );
    }
    const neighbours = this.neighbours.view();
    const count = neighbours.reduce((most, cell) => Math.max(most, cell), 0);
    if (count === 0) {
      throw new InputError(
        `${scanner.file}: this is a surface mesh, with no volume cells. Mesh the region inside it.`,
      );
    }
    // Each cell takes three sides or more, of the two that a face has.
    if (count > (declared.cells || faces.count) || count > faces.count) {
      throw new InputError(
        `${scanner.file}, ${this.faceUnit} ${faces.locations.values[neighbours.indexOf(count) >> 1]}: this face names cell ` +
          `${count.toString(16)} (hexadecimal), beyond the mesh's last. Mend it, or export the mesh again.`,
      );
    }
    checkCellCount(count, scanner.file);
    if (count >= declared.cells) return count;
    throw new InputError(
      `${this.cellHeader}: the header counts ${declared.cells} cells, but the faces bound only ${count}. ` +
        "The file is truncated or the count is wrong: copy or export it again.",
    );
  }

  private toMesh(): FileMesh {
    const { faces } = this;
    const { file, isBinary } = this.scanner;
    for (let face = 0; isBinary && face < faces.count; face++) faces.locations.values[face] = face + 1;
    const cellCount = this.countCells();
    const neighbours = this.neighbours.view();
    resolveNodes(faces, file, (node) => this.nodes.find(node), this.faceUnit);
    const named = new ElementList();
    for (let face = 0; face < faces.count; face++) {
      const isOpen = neighbours[2 * face] === 0 || neighbours[2 * face + 1] === 0;
      if (isOpen || this.faceZoneTypes.get(faces.labels.values[face]) !== INTERIOR_ZONE)
        named.copyFrom(faces, face);
    }
    const nameOf = (zone: number): string => this.names.get(zone) ?? String(zone);
    const zonesOf = (word: string, code: number): string[] =>
      [...this.faceZoneTypes]
        .filter(([zone, type]) =>
          this.typeWords.has(zone) ? this.typeWords.get(zone) === word : type === code,
        )
        .map(([zone]) => nameOf(zone));
    const solids = [...this.typeWords].filter(([, word]) => word === "solid");
    const assembled = assembleMesh({
      file,
      unit: isBinary ? "element" : "line",
      dimension: faces.nodesOf(0).length === 2 ? 2 : 3,
      coordinates: this.nodes.coordinates.view(),
      cells: cellsFromNeighbours(faces, neighbours, cellCount, {
        locationOf: (cell, face = 0) => (isBinary ? cell + 1 : faces.locations.values[face]),
        unknownShape: (line, count, cell) => unknownShape(file, isBinary ? undefined : line, cell + 1, count),
      }),
      faces: named,
      groupNames: (zone) => [nameOf(zone)],
      axisGroups: zonesOf("axis", AXIS_ZONE),
      notices: [],
      doubts: solids.map(([zone]) => ({
        text: `Zone "${nameOf(zone)}" is solid, and only gas is computed. Delete it in the mesher, or make it fluid.`,
      })),
    });
    const periodic = [...this.faceZoneTypes].filter(([, type]) => PERIODIC_ZONES.includes(type));
    return {
      ...assembled,
      periodicGroups: periodic.map(([zone]) => nameOf(zone)),
      wallGroups: zonesOf("wall", WALL_ZONE),
    };
  }
}

function unknownShape(file: string, line: number | undefined, cell: number, faceCount: number): InputError {
  const name = `cell ${cell} (hexadecimal ${cell.toString(16)})`;
  const faces =
    line === undefined
      ? `: the ${faceCount} faces of ${name}`
      : `, line ${line}: the ${faceCount} faces of ${name}, the first of them here,`;
  return new InputError(
    faceCount === 0
      ? `${file}: no face belongs to ${name}. Mend the count of cells, or export the mesh again.`
      : `${file}${faces} do not close a triangle, quadrilateral, tetrahedron, hexahedron, prism or pyramid. ` +
          "Mend them, or export without polyhedra and hanging nodes.",
  );
}
