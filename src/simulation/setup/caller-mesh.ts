import { InputError } from "../../common/errors.ts";
import type { RawMesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";

/** An array of arrays, or a generator that yields rows one by one from a large flat array. */
type Rows = Iterable<ArrayLike<number>>;

/** A caller's own mesh. Nodes count from 0. */
export interface MeshInput {
  /** Two or three coordinates each. */
  nodes: Rows;
  /** The nodes of each cell, in Gmsh's order. Their count gives the shape. */
  cells: Rows;
  /** The nodes of each face of each named boundary. */
  boundaries?: Record<string, Rows>;
}

interface Flat {
  start: Int32Array;
  values: number[];
}

export function toRawMesh(input: MeshInput): RawMesh {
  const nodes = flatten(input?.nodes, "mesh.nodes");
  const nodeCount = nodes.start.length - 1;
  const dimension = nodes.start[1] === 3 ? 3 : 2;
  checkSizes(nodes, "mesh.nodes", [dimension]);
  if (dimension === 3 && nodes.values.every((value, at) => at % 3 < 2 || value === nodes.values[2]))
    throw new InputError("mesh.nodes all have the same z. For a 2D mesh, give x and y alone.");
  const shapes = SHAPES.filter((shape) => shape.dimension === dimension);
  const sizes = shapes.map((shape) => shape.corners.length);
  const cells = nodeLists(input.cells, "mesh.cells", sizes, nodeCount);
  return {
    dimension,
    nodes: Float64Array.from(nodes.values),
    cellShapes: Uint8Array.from(cells.start.subarray(1), (end, cell) =>
      SHAPES.indexOf(shapes[sizes.indexOf(end - cells.start[cell])]),
    ),
    cellNodeStart: cells.start,
    cellNodes: Int32Array.from(cells.values),
    groups: Object.entries(input.boundaries ?? {}).map(([name, rows]) => {
      const faces = nodeLists(rows, `mesh.boundaries.${name}`, dimension === 2 ? [2] : [3, 4], nodeCount);
      return { name, faceNodeStart: faces.start, faceNodes: Int32Array.from(faces.values) };
    }),
    notices: [],
  };
}

function flatten(rows: Rows, key: string): Flat {
  const mistake = (): InputError =>
    new InputError(`${key} must be a list of lists of numbers, such as [[0, 1], [1, 2]].`);
  if (typeof rows?.[Symbol.iterator] !== "function") throw mistake();
  const start = [0];
  const values: number[] = [];
  for (const row of rows) {
    if (typeof row !== "object" || row?.length === undefined) throw mistake();
    for (let i = 0; i < row.length; i++) {
      if (typeof row[i] !== "number") throw mistake();
      values.push(row[i]);
    }
    start.push(values.length);
  }
  return { start: Int32Array.from(start), values };
}

function checkSizes({ start }: Flat, key: string, sizes: number[]): void {
  for (let row = 0; row + 1 < start.length; row++) {
    const size = start[row + 1] - start[row];
    if (sizes.includes(size)) continue;
    throw new InputError(`${key}[${row}] holds ${size} numbers. Give ${sizes.join(" or ")}.`);
  }
}

function nodeLists(rows: Rows, key: string, sizes: number[], nodeCount: number): Flat {
  const lists = flatten(rows, key);
  checkSizes(lists, key, sizes);
  const at = lists.values.findIndex((node) => !(Number.isInteger(node) && node >= 0 && node < nodeCount));
  if (at < 0) return lists;
  const row = lists.start.findLastIndex((first) => first <= at);
  throw new InputError(
    `${key}[${row}] names node ${lists.values[at]}, which is missing. Nodes count from 0 to ${nodeCount - 1}.`,
  );
}
