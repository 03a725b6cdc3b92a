import { InputError } from "../../../common/errors.ts";
import { checkCellCount } from "../../limits.ts";
import { SHAPE_INDEX } from "../../shapes.ts";
import { missingNode } from "../assemble.ts";
import { cellsFromFaces, cellsFromNeighbours } from "../cells-from-faces.ts";
import { CurvedElements } from "../curved-elements.ts";
import { ElementList, NumberList } from "../lists.ts";
import { cgnsLayout, currentCode, ELEMENT_TYPES, MIXED, NFACE, NGON } from "./element-types.ts";
import { type CgnsNode, damaged, type Numbers, named } from "./node.ts";

interface Section {
  name: string;
  code: number;
  first: number;
  count: number;
  parts: CgnsNode[];
}

/** The elements of one zone. Each has its own number as its place, and its section's index as its label. */
export class Sections {
  /** By dimension, in ascending order of their numbers. */
  readonly elements = [0, 1, 2, 3].map(() => new ElementList());
  readonly sections: Section[];
  readonly curved = [0, 1, 2, 3].map(() => new CurvedElements(cgnsLayout));
  private readonly coordinates: Float64Array;
  private readonly file: string;
  private readonly version: number;
  private readonly nodeCount: number;

  constructor(
    nodes: CgnsNode[],
    zone: { file: string; version: number; nodeCount: number; dimension: number; coordinates: Float64Array },
  ) {
    ({
      file: this.file,
      version: this.version,
      nodeCount: this.nodeCount,
      coordinates: this.coordinates,
    } = zone);
    this.sections = nodes.map((node) => this.headerOf(node)).sort((a, b) => a.first - b.first);
    this.sections.forEach((section, label) => {
      if (section.code === NGON) this.readPolygons(section, label);
      else if (section.code !== NFACE) this.readStandard(section, label);
    });
    if (zone.dimension === 3) this.readPolyhedra();
  }

  private headerOf(node: CgnsNode): Section {
    const parts = node.children();
    const [first, last] = named(parts, "ElementRange")?.data() ?? [];
    if (!(Number.isInteger(first) && Number.isInteger(last) && first >= 1 && last < 2 ** 31))
      throw damaged(this.file, `section "${node.name}" has no sound ElementRange`);
    const code = currentCode(node.data()[0], this.version);
    return { name: node.name, code, first, count: Math.max(0, last - first + 1), parts };
  }

  private connectivityOf({ name, count, parts }: Section): Numbers {
    const node = named(parts, "ElementConnectivity");
    if (!node && count > 0) throw damaged(this.file, `section "${name}" has no ElementConnectivity`);
    return node?.data() ?? new Int32Array();
  }

  /** In a mixed section, each element begins with its type. */
  private readStandard(section: Section, label: number): void {
    const values = this.connectivityOf(section);
    const isMixed = section.code === MIXED;
    for (let element = 0, at = 0; element < section.count; element++) {
      if (at >= values.length) throw this.tooShort(section);
      const code = isMixed ? currentCode(values[at++], this.version) : section.code;
      const type = ELEMENT_TYPES.get(code);
      if (!type) {
        throw new InputError(
          `${this.file}: section "${section.name}" has elements of type ${code}, which is not supported. ` +
            "Export triangles, quadrilaterals, tetrahedra, hexahedra, prisms or pyramids.",
        );
      }
      if (at + type.nodeCount > values.length) throw this.tooShort(section);
      this.add(type.dimension, values, at, type.cornerCount, type.shape, label, section.first + element);
      if (type.dimension > 1 && type.nodeCount > type.cornerCount) {
        const nodes = Array.from({ length: type.nodeCount }, (_, i) =>
          this.placeOf(values[at + i], section.first + element),
        );
        this.curved[type.dimension].add(code, nodes, this.coordinates);
      }
      at += type.nodeCount;
    }
  }

  private readPolygons(section: Section, label: number): void {
    this.forEachRow(section, (values, start, length, number) => {
      if (length < 2 || length > 4) throw this.polyhedra(number, `a polygon (NGON_n) of ${length} corners`);
      this.add(
        length === 2 ? 1 : 2,
        values,
        start,
        length,
        length === 4 ? SHAPE_INDEX.quad : SHAPE_INDEX.tri,
        label,
        number,
      );
    });
  }

  /** Cells given by their faces: as lists of them, or else by each face's two cells. */
  private readPolyhedra(): void {
    const [, , faces, cells] = this.elements;
    const faceStart = new NumberList(Int32Array);
    const cellFaces = new NumberList(Int32Array);
    const numbers = new NumberList(Uint32Array);
    faceStart.push(0);
    for (const section of this.sections.filter(({ code }) => code === NFACE)) {
      this.forEachRow(section, (values, start, length, number) => {
        for (let at = start; at < start + length; at++) {
          const face = firstFrom(faces, Math.abs(values[at]));
          if (face === faces.count || faces.locations.values[face] !== Math.abs(values[at]))
            throw damaged(this.file, `element ${number} has the face ${values[at]}, which no section holds`);
          cellFaces.push(face);
        }
        faceStart.push(cellFaces.length);
        numbers.push(number);
      });
    }
    const unknown = (number: number, count: number): InputError =>
      this.polyhedra(number, `a general polyhedron (NFACE_n) of ${count} faces`);
    checkCellCount(numbers.length, this.file);
    if (numbers.length > 0) {
      const found = cellsFromFaces(faces, faceStart.view(), cellFaces.view(), {
        locationOf: (cell) => numbers.values[cell],
        unknownShape: unknown,
      });
      for (let cell = 0; cell < found.count; cell++) cells.copyFrom(found, cell);
    } else if (cells.count === 0) this.readParents(unknown);
  }

  private readParents(unknownShape: (number: number, count: number) => InputError): void {
    const faces = this.elements[2];
    const parents = new Float64Array(2 * faces.count);
    for (const section of this.sections.filter(({ code }) => code === NGON)) {
      const values = named(section.parts, "ParentElements", "ParentData")?.data() ?? [];
      const first = firstFrom(faces, section.first);
      for (let face = 0; face < section.count && values.length >= 2 * section.count; face++)
        for (let side = 0; side < 2; side++)
          parents[2 * (first + face) + side] = values[side * section.count + face];
    }
    // The cells may be numbered from 1, or after the faces.
    const least = parents.reduce((found, cell) => (cell > 0 ? Math.min(found, cell) : found), Infinity);
    const count = parents.reduce((found, cell) => Math.max(found, cell), 0) - least + 1;
    if (least === Infinity) return;
    if (!(Number.isInteger(count) && count <= faces.count))
      throw damaged(this.file, "its ParentElements are not sound");
    const neighbours = Int32Array.from(parents.map((cell) => (cell > 0 ? cell - least + 1 : 0)));
    this.elements[3] = cellsFromNeighbours(faces, neighbours, count, {
      locationOf: (cell) => least + cell,
      unknownShape,
    });
  }

  /** Rows are told by their offsets since version 4, and before that each began with its length. */
  private forEachRow(
    section: Section,
    visit: (values: Numbers, start: number, length: number, number: number) => void,
  ): void {
    const values = this.connectivityOf(section);
    const offsets = named(section.parts, "ElementStartOffset")?.data();
    for (let row = 0, end = 0; row < section.count; row++) {
      const start = offsets ? end : end + 1;
      end = offsets ? offsets[row + 1] : start + values[end];
      if (!(Number.isInteger(end) && start <= end && end <= values.length)) throw this.tooShort(section);
      visit(values, start, end - start, section.first + row);
    }
  }

  private add(
    dimension: number,
    values: Numbers,
    start: number,
    count: number,
    shape: number,
    label: number,
    number: number,
  ): void {
    const list = this.elements[dimension];
    for (let at = start; at < start + count; at++) list.nodes.push(this.placeOf(values[at], number));
    list.close(shape, label, number);
  }

  private placeOf(node: number, element: number): number {
    if (node >= 1 && node <= this.nodeCount) return node - 1;
    throw missingNode(`${this.file}, element ${element}`, node);
  }

  private tooShort({ name }: Section): InputError {
    return damaged(this.file, `section "${name}" holds fewer elements than its range counts`);
  }

  private polyhedra(number: number, what: string): InputError {
    return new InputError(
      `${this.file}, element ${number}: this is ${what}, and general polyhedra are not supported. ` +
        "Export the mesh with triangles, quadrilaterals, tetrahedra, hexahedra, prisms or pyramids, and no hanging nodes.",
    );
  }
}

/** The first element whose number is at least `number`, or the count of them all. */
export function firstFrom({ locations }: ElementList, number: number): number {
  // Most often the numbers have no gaps.
  const guess = number - locations.values[0];
  if (guess < locations.length && locations.values[guess] === number) return guess;
  let low = 0;
  let high = locations.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (locations.values[middle] < number) low = middle + 1;
    else high = middle;
  }
  return low;
}
