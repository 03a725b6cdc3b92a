import type { Cells } from "../mesh/mesh.ts";
import { VTK_CELLS } from "./vtk-cells.ts";

/** Cell averages in the case's units, by name. A vector has three components a cell. */
export type CellFields = Record<string, Float64Array>;

export interface SnapshotDetails {
  troubled: Uint8Array;
  time: number;
  /** Snapshots of 0.1.0 have none. */
  step?: number;
  /** The equations' own, from which readers can work out such things as the speed of sound. */
  constants?: Record<string, number>;
  /** The `[scheme]` that computed it. It stands in a comment, since some readers fail on a string array. */
  scheme?: { type: string; order: number };
}

export const VTK_ARRAY_TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

type Piece = Float64Array | Int32Array | Uint8Array;

interface DataArray {
  name: string;
  type: keyof typeof VTK_ARRAY_TYPES;
  components: number;
  length: number;
  /** Yields the numbers in pieces, so that no array is ever copied whole. */
  pieces(): Iterable<Piece>;
}

const PIECE_LENGTH = 1 << 15;
/** Each appended array follows its size in bytes, a UInt64. */
export const SIZE_PREFIX_BYTES = 8;

/** A VTK XML unstructured grid with raw appended data, in chunks of at most a megabyte. */
export function* vtuChunks(mesh: Cells, fields: CellFields, details: SnapshotDetails): Iterable<Uint8Array> {
  const cellData = Object.entries(fields).map(([name, values]) =>
    storedArray(name, "Float64", values, values.length / mesh.cellShapes.length),
  );
  const sections = {
    Points: [pointArray(mesh)],
    Cells: cellArrays(mesh),
    CellData: [...cellData, storedArray("troubled", "UInt8", details.troubled)],
  };
  const encoder = new TextEncoder();
  yield encoder.encode(headerText(mesh, sections, details));
  for (const array of Object.values(sections).flat()) {
    yield new Uint8Array(BigUint64Array.of(BigInt(byteLength(array))).buffer);
    for (const piece of array.pieces()) yield bytesOf(piece);
  }
  yield encoder.encode("\n  </AppendedData>\n</VTKFile>\n");
}

/** A browser makes no file from shared memory, so only that is copied. */
function bytesOf({ buffer, byteOffset, byteLength }: Piece): Uint8Array {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  return buffer instanceof ArrayBuffer ? bytes : bytes.slice();
}

function headerText(mesh: Cells, sections: Record<string, DataArray[]>, details: SnapshotDetails): string {
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    ...(details.scheme ? [`  <!-- scheme ${JSON.stringify(details.scheme)} -->`] : []),
    "  <UnstructuredGrid>",
    "    <FieldData>",
    numberElement("TimeValue", details.time),
    ...(details.step === undefined ? [] : [numberElement("Step", details.step)]),
    ...Object.entries(details.constants ?? {}).map(([name, value]) => numberElement(name, value)),
    "    </FieldData>",
    `    <Piece NumberOfPoints="${mesh.nodes.length / mesh.dimension}" NumberOfCells="${mesh.cellShapes.length}">`,
  ];
  let offset = 0;
  for (const [tag, arrays] of Object.entries(sections)) {
    lines.push(tag === "CellData" ? `      <${tag} Scalars="${arrays[0].name}">` : `      <${tag}>`);
    for (const array of arrays) {
      const kind = `type="${array.type}" Name="${array.name}" NumberOfComponents="${array.components}"`;
      lines.push(`        <DataArray ${kind} format="appended" offset="${offset}"/>`);
      offset += SIZE_PREFIX_BYTES + byteLength(array);
    }
    lines.push(`      </${tag}>`);
  }
  lines.push("    </Piece>", "  </UnstructuredGrid>", '  <AppendedData encoding="raw">', "_");
  return lines.join("\n");
}

function numberElement(name: string, value: number): string {
  return `      <DataArray type="Float64" Name="${name}" NumberOfTuples="1" format="ascii">${value}</DataArray>`;
}

function byteLength(array: DataArray): number {
  return array.length * VTK_ARRAY_TYPES[array.type].BYTES_PER_ELEMENT;
}

function* inPieces(count: number, piece: (first: number, end: number) => Piece): Iterable<Piece> {
  for (let first = 0; first < count; first += PIECE_LENGTH) {
    yield piece(first, Math.min(count, first + PIECE_LENGTH));
  }
}

function storedArray(name: string, type: DataArray["type"], values: Piece, components = 1): DataArray {
  const pieces = () => inPieces(values.length, (first, end) => values.subarray(first, end));
  return { name, type, components, length: values.length, pieces };
}

/** VTK's points always have three coordinates. */
function pointArray({ nodes, dimension }: Cells): DataArray {
  const count = nodes.length / dimension;
  const piece = (first: number, end: number): Float64Array => {
    const points = new Float64Array(3 * (end - first));
    for (let node = first; node < end; node++) {
      for (let axis = 0; axis < dimension; axis++) {
        points[3 * (node - first) + axis] = nodes[dimension * node + axis];
      }
    }
    return points;
  };
  const pieces = () => inPieces(count, piece);
  return { name: "Points", type: "Float64", components: 3, length: 3 * count, pieces };
}

function cellArrays({ cellShapes, cellNodeStart, cellNodes }: Cells): DataArray[] {
  const count = cellShapes.length;
  const starts = new Int32Array(count + 1);
  for (let cell = 0; cell < count; cell++)
    starts[cell + 1] = starts[cell] + VTK_CELLS[cellShapes[cell]].order.length;
  const piece = (first: number, end: number): Int32Array => {
    const connectivity = new Int32Array(starts[end] - starts[first]);
    let next = 0;
    for (let cell = first; cell < end; cell++) {
      const { order } = VTK_CELLS[cellShapes[cell]];
      for (let corner = 0; corner < order.length; corner++)
        connectivity[next++] = cellNodes[cellNodeStart[cell] + order[corner]];
    }
    return connectivity;
  };
  const pieces = () => inPieces(count, piece);
  const types = new Uint8Array(count);
  for (let cell = 0; cell < count; cell++) types[cell] = VTK_CELLS[cellShapes[cell]].type;
  return [
    { name: "connectivity", type: "Int32", components: 1, length: starts[count], pieces },
    storedArray("offsets", "Int32", starts.subarray(1)),
    storedArray("types", "UInt8", types),
  ];
}
