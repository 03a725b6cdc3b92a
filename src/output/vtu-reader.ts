import { InputError } from "../common/errors.ts";
import type { Cells } from "../mesh/mesh.ts";
import { SHAPE_INDEX, SHAPES } from "../mesh/shapes.ts";
import { VTK_CELLS, VTK_WEDGE } from "./vtk-cells.ts";
import { type CellFields, SIZE_PREFIX_BYTES, type SnapshotDetails, VTK_ARRAY_TYPES } from "./vtu.ts";

export interface Snapshot extends SnapshotDetails {
  mesh: Cells;
  fields: CellFields;
}

export interface ByteSource {
  name: string;
  size: number;
  read(position: number, length: number): Promise<Uint8Array<ArrayBuffer>>;
}

type ArrayTypes = typeof VTK_ARRAY_TYPES;

const HEADER_END = '<AppendedData encoding="raw">\n_';
const MAX_HEADER_BYTES = 1 << 14;

/** Reads a file that `vtuChunks` wrote, and no other flavour of the format. */
export async function readVtu(source: ByteSource): Promise<Snapshot> {
  const head = new TextDecoder("latin1").decode(
    await source.read(0, Math.min(source.size, MAX_HEADER_BYTES)),
  );
  if (!head.includes(HEADER_END)) throw unreadable(source, "it has no raw data section");
  const header = head.slice(0, head.indexOf(HEADER_END) + HEADER_END.length);
  const find = (pattern: string): number => Number(header.match(pattern)?.[1]);
  const offsets = new Map(
    [...header.matchAll(/type="(\w+)" Name="([^"]+)"[^>]* offset="(\d+)"/g)].map(([, type, name, offset]) => [
      `${type} ${name}`,
      Number(offset),
    ]),
  );
  const array = async <Type extends keyof ArrayTypes>(name: string, type: Type, length: number) => {
    const start = header.length + (offsets.get(`${type} ${name}`) ?? Number.NaN);
    const bytes = await readBlock(source, name, start, length * VTK_ARRAY_TYPES[type].BYTES_PER_ELEMENT);
    return new VTK_ARRAY_TYPES[type](bytes) as InstanceType<ArrayTypes[Type]>;
  };
  const count = find('NumberOfCells="(\\d+)"');
  const types = await array("types", "UInt8", count);
  const connectivity = await array(
    "connectivity",
    "Int32",
    (await array("offsets", "Int32", count))[count - 1],
  );
  const points = await array("Points", "Float64", 3 * find('NumberOfPoints="(\\d+)"'));
  const mesh = cellsFrom(points, types, connectivity);
  if (!mesh) throw unreadable(source, "its cells are damaged");
  const fields: CellFields = {};
  const cellData = header.slice(header.indexOf("<CellData"));
  for (const [, name, components] of cellData.matchAll(
    /"Float64" Name="([^"]+)" NumberOfComponents="(\d+)"/g,
  ))
    fields[name] = await array(name, "Float64", Number(components) * count);
  if (Object.keys(fields).length === 0) throw unreadable(source, "it holds no fields");
  const troubled = await array("troubled", "UInt8", count);
  const numbers = [...header.matchAll(/Name="([^"]+)" NumberOfTuples="1"[^>]*>([^<]+)</g)];
  const {
    TimeValue: time = Number.NaN,
    Step: step,
    ...constants
  } = Object.fromEntries(numbers.map(([, name, value]) => [name, Number(value)]));
  const [, type, order] = header.match(/<!-- scheme (?=.*?"type":"(\w+)")(?=.*?"order":(\d+))/) ?? [];
  return {
    mesh,
    fields,
    troubled,
    time,
    ...(step !== undefined && { step }),
    constants,
    ...(type && { scheme: { type, order: Number(order) } }),
  };
}

async function readBlock(
  source: ByteSource,
  name: string,
  start: number,
  size: number,
): Promise<ArrayBuffer> {
  if (Number.isNaN(start + size)) throw unreadable(source, `it has no array "${name}"`);
  if (start + SIZE_PREFIX_BYTES + Math.max(0, size) > source.size)
    throw unreadable(source, "it is cut short");
  const [stated] = new BigUint64Array((await source.read(start, SIZE_PREFIX_BYTES)).buffer);
  if (Number(stated) !== size) throw unreadable(source, `its array "${name}" has the wrong size`);
  return (await source.read(start + SIZE_PREFIX_BYTES, size)).buffer;
}

function unreadable(source: ByteSource, reason: string): InputError {
  return new InputError(
    `Cannot read ${source.name}: ${reason}. Use a snapshot as teno run wrote it, or run the case again.`,
  );
}

function cellsFrom(points: Float64Array, types: Uint8Array, connectivity: Int32Array): Cells | undefined {
  const cellShapes = new Uint8Array(types.length);
  const cellNodeStart = new Int32Array(types.length + 1);
  const corners = new Int32Array(connectivity.length);
  let at = 0;
  for (let cell = 0; cell < types.length; cell++) {
    const isWedge = types[cell] === VTK_WEDGE.type;
    const isCollapsed =
      types[cell] === VTK_CELLS[SHAPE_INDEX.prism].type && connectivity[at + 2] === connectivity[at + 3];
    const shape =
      isWedge || isCollapsed
        ? SHAPE_INDEX.prism
        : VTK_CELLS.findIndex(({ type }, index) => type === types[cell] && index !== SHAPE_INDEX.prism);
    if (shape < 0 || (cell > 0 && SHAPES[shape].dimension !== SHAPES[cellShapes[0]].dimension))
      return undefined;
    for (const corner of (isWedge ? VTK_WEDGE : VTK_CELLS[shape]).order)
      corners[cellNodeStart[cell] + corner] = connectivity[at++];
    cellShapes[cell] = shape;
    cellNodeStart[cell + 1] = cellNodeStart[cell] + SHAPES[shape].corners.length;
  }
  if (at !== connectivity.length || at === 0 || !points.every(Number.isFinite)) return undefined;
  if (connectivity.some((node) => node < 0 || 3 * node >= points.length)) return undefined;
  const { dimension } = SHAPES[cellShapes[0]];
  const cellNodes = corners.subarray(0, cellNodeStart[types.length]);
  const nodes = new Float64Array((points.length / 3) * dimension).map(
    (_, index) => points[3 * Math.floor(index / dimension) + (index % dimension)],
  );
  return { dimension, nodes, cellShapes, cellNodeStart, cellNodes };
}
