import { InputError } from "../common/errors.ts";
import type { PartitionSummary } from "../engine/backend.ts";
import { gpuBytes } from "../gpu/estimate.ts";
import { cellKinds } from "../mesh/curves/curves.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { hilbertOrder } from "../mesh/topology/hilbert.ts";
import { planCells } from "../reconstruction/plan.ts";
import { cellsOfLine, type Lines } from "../scheme/implicit/lines.ts";
import type { Problem } from "../scheme/problem.ts";

/** The lightest shape's weight. Small enough for the largest mesh's total to fit 32 bits. */
const UNIT_WEIGHT = 4;
/** METIS prints complaints, and leaves parts empty, when there are very few cells to a part. */
const MIN_CELLS_FOR_GRAPH = 32;

/** Cell `c` shares faces with `neighbours[starts[c] .. starts[c + 1])`, each named once, and never `c`. */
export interface CellGraph {
  starts: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
}

/** Gives each cell's part, or nothing if it cannot. */
export type GraphPartitioner = (graph: CellGraph, parts: number) => Int32Array | undefined;

export interface Partition {
  method: PartitionSummary["method"];
  /** The rank of each cell. */
  owners: Int32Array;
}

/** A cell's time and memory both go by the bytes of its tables. */
function cellWeights(problem: Problem): Int32Array {
  const plans = Object.values(planCells(problem.mesh, problem.scheme));
  const bytes = new Map(plans.map((plan) => [plan.kind, gpuBytes(problem, plan, 1)]));
  const least = Math.min(...bytes.values());
  return Int32Array.from(cellKinds(problem.mesh), (kind) =>
    Math.round((UNIT_WEIGHT * (bytes.get(kind) as number)) / least),
  );
}

function cellGraph(mesh: Mesh, weights: Int32Array): CellGraph {
  const starts = new Int32Array(mesh.cellCount + 1);
  const neighbours = new Int32Array(mesh.sideTwins.length);
  const lastNamedBy = new Int32Array(mesh.cellCount).fill(-1);
  let count = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
      const other = mesh.sideTwins[side] < 0 ? cell : mesh.sideCells[mesh.sideTwins[side]];
      if (other === cell || lastNamedBy[other] === cell) continue;
      lastNamedBy[other] = cell;
      neighbours[count++] = other;
    }
    starts[cell + 1] = count;
  }
  return { starts, neighbours: neighbours.subarray(0, count), weights };
}

/** Cuts a sequence into pieces of equal weight, none of them empty. */
function cutCurve(order: Int32Array, weights: Int32Array, parts: number): Int32Array {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const owners = new Int32Array(order.length);
  let before = 0;
  let part = -1;
  order.forEach((cell, index) => {
    const isDue = before >= (total * (part + 1)) / parts || order.length - index < parts - part;
    if (isDue) part++;
    owners[cell] = part;
    before += weights[cell];
  });
  return owners;
}

/** Parts cells, or whatever else has these weights, this graph and this order along the Hilbert curve. */
function partition(
  weights: Int32Array,
  { graph, order }: { graph(): CellGraph; order(): Int32Array },
  parts: number,
  byGraph?: GraphPartitioner,
): Partition {
  if (byGraph && weights.length >= MIN_CELLS_FOR_GRAPH * parts) {
    const owners = byGraph(graph(), parts);
    if (owners && new Set(owners).size === parts) return { method: "metis", owners };
  }
  return { method: "hilbert", owners: cutCurve(order(), weights, parts) };
}

/** The graph whose nodes are whole lines. */
function lineGraph(
  { starts, neighbours }: CellGraph,
  lines: number[][],
  lineOf: Int32Array,
  weights: Int32Array,
): CellGraph {
  const touching = lines.map((cells, line) => {
    const others = cells.flatMap((cell) =>
      Array.from(neighbours.subarray(starts[cell], starts[cell + 1]), (other) => lineOf[other]),
    );
    return [...new Set(others)].filter((other) => other !== line);
  });
  const lineStarts = new Int32Array(lines.length + 1);
  for (const [line, { length }] of touching.entries()) lineStarts[line + 1] = lineStarts[line] + length;
  return { starts: lineStarts, neighbours: Int32Array.from(touching.flat()), weights };
}

/** A line of an implicit run is solved in one piece, so it goes to one rank. */
function partitionLines(
  mesh: Mesh,
  all: Lines,
  ofCells: Int32Array,
  parts: number,
  byGraph?: GraphPartitioner,
): Partition {
  const lines = all.heads.flatMap((heads) => Array.from(heads, (head) => cellsOfLine(all, head)));
  if (parts > lines.length)
    throw new InputError(
      `The mesh's thin cells make ${lines.length} lines, too few for ${parts} ranks. Start fewer.`,
    );
  const lineOf = new Int32Array(mesh.cellCount);
  for (const [line, cells] of lines.entries()) for (const cell of cells) lineOf[cell] = line;
  const weights = Int32Array.from(lines, (cells) => cells.reduce((sum, cell) => sum + ofCells[cell], 0));
  const graph = () => lineGraph(cellGraph(mesh, ofCells), lines, lineOf, weights);
  const order = () => Int32Array.from(new Set(hilbertOrder(mesh).map((cell) => lineOf[cell])));
  const { method, owners } = partition(weights, { graph, order }, parts, byGraph);
  return { method, owners: lineOf.map((line) => owners[line]) };
}

export function partitionCells(problem: Problem, parts: number, byGraph?: GraphPartitioner): Partition {
  const { mesh, lines } = problem;
  if (parts > mesh.cellCount) {
    throw new InputError(`The mesh has ${mesh.cellCount} cells, too few for ${parts} ranks. Start fewer.`);
  }
  const weights = cellWeights(problem);
  if (lines) return partitionLines(mesh, lines, weights, parts, byGraph);
  return partition(
    weights,
    { graph: () => cellGraph(mesh, weights), order: () => hilbertOrder(mesh) },
    parts,
    byGraph,
  );
}
