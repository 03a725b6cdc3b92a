import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { presentQuantities, quantityValues } from "../../src/analysis/quantities.ts";
import { compileExpression } from "../../src/expression/evaluate.ts";
import { parseExpression } from "../../src/expression/parse.ts";
import { buildMesh } from "../../src/mesh/build.ts";
import { readCgns } from "../../src/mesh/readers/cgns/index.ts";
import { filesInMemory } from "../../src/mesh/readers/mesh-files.ts";
import { openMesh } from "../../src/mesh/readers/open.ts";
import { WITHOUT_CASE } from "../../src/mesh/repair/mend.ts";
import { meshReport } from "../../src/mesh/report.ts";
import { loadCase, prepareCase } from "../../src/node/case/case-file.ts";
import { readCheckpoint, writeCheckpoint } from "../../src/node/run/checkpoint-file.ts";
import { firstCheckpoint, matchCheckpoint } from "../../src/node/run/checkpoint-match.ts";
import { vtuChunks } from "../../src/output/vtu.ts";
import { readVtu } from "../../src/output/vtu-reader.ts";
import { latticeParts, SHAPE_NAMES } from "../unit/mesh/lattice.js";
import { adf, cgnsTree, hdf5 } from "../unit/mesh/readers/cgns-writer.js";
import { foam } from "../unit/mesh/readers/foam-writer.js";
import { WRITERS } from "../unit/mesh/readers/writers.js";
import { blockCells } from "../unit/output/cells.js";
import { mutateBytes, mutateFiles, mutateTree } from "./mutate.js";
import { secondOrder } from "./second-order.js";

const MESHES = SHAPE_NAMES.map((shape) => latticeParts(shape, [/quad|hex/.test(shape) ? 2 : 1, 1, 1]));
const SOLIDS = MESHES.filter(({ points }) => points[0].length === 3);

/** All that `teno mesh` does with a mesh once it is read. */
const inspect = (raw) => meshReport(buildMesh(raw, { innerFaces: WITHOUT_CASE }), raw.origins);
const readFolder = async (files) => inspect(await openMesh(filesInMemory(files), "."));
const readFile = async (bytes) => inspect(await openMesh(filesInMemory(new Map([["wing", bytes]])), "wing"));

const meshFormat = (name, share, samples) => ({ name, share, samples, mutate: mutateBytes, read: readFile });
const written = (format) =>
  Object.entries(WRITERS).flatMap(([name, write]) => (name.startsWith(format) ? MESHES.map(write) : []));

const TREES = [
  { cellsAs: "shape", namesBy: "nodes" },
  { cellsAs: "mixed", namesBy: "family", wide: true },
  { cellsAs: "offsets", namesBy: "list" },
  { cellsAs: "counts", namesBy: "range" },
  { cellsAs: "parents", namesBy: "range" },
].flatMap((options) => MESHES.map((parts) => cgnsTree(parts, options)));

const asCgnsNode = ({ name, label, isLink = false, data = new Int8Array(), children }) => ({
  name,
  label,
  isLink,
  children: () => children.map(asCgnsNode),
  data: () => (data instanceof BigInt64Array ? Float64Array.from(data, Number) : data),
});

const FOLDERS = [
  {},
  { compact: true },
  { binary: true },
  { binary: true, compact: false, wide: true },
  { types: { zmin: "empty", zmax: "empty" } },
].flatMap((options) => SOLIDS.map((parts) => foam(parts, options)));

const EXPRESSIONS = [
  "x < 0.5 && !(y >= 1e-3) ? 1.4 : -2^-z ** 2",
  "1 + 0.2 * sin(2 * pi * (x - t)) / max(1, hypot(x, y, z), atan2(y, 3))",
  "((x - 1)^2 + y^2 <= 0.25 || t != 2) * exp(-floor(abs(.5e1 * x)))",
];

const SNAPSHOTS = SHAPE_NAMES.map((shape) => {
  const cells = blockCells(shape, 1);
  const count = cells.cellShapes.length;
  const ones = new Float64Array(count).fill(1);
  const fields = { density: ones, pressure: ones, velocity: new Float64Array(3 * count) };
  const details = { troubled: new Uint8Array(count), time: 0.5, constants: { gamma: 1.4 } };
  return Buffer.concat(Array.from(vtuChunks(cells, fields, details), (chunk) => chunk.slice()));
});

async function readSnapshot(bytes) {
  const snapshot = await readVtu({
    name: "a.vtu",
    size: bytes.length,
    read: async (position, length) => new Uint8Array(length).map((_, at) => bytes[position + at]),
  });
  for (const name of presentQuantities(snapshot)) quantityValues(snapshot, name, "a.vtu");
  return snapshot;
}

/** Most mutants get a right checksum and header length again, so that the checks behind those are reached. */
function mutateCheckpoint(bytes, roll) {
  if (roll.below(4) === 0) return mutateBytes(bytes, roll);
  const end = 16 + bytes.readUInt32LE(12);
  const parts = [bytes.subarray(16, end), bytes.subarray(end, -32)];
  const which = roll.pick([0, 0, 1]);
  const [header, state] = parts.with(which, mutateBytes(parts[which], roll));
  const body = Buffer.concat([bytes.subarray(0, 16), header, state]);
  body.writeUInt32LE(header.length, 12);
  return Buffer.concat([body, createHash("sha256").update(body).digest()]);
}

async function checkpoints(folder) {
  const path = join(folder, "checkpoint.teno");
  const mesh = { generate: "quads", box: Array(2).fill([0, 1]), h: 0.5, periodic: ["x", "y"] };
  const common = { mesh, scheme: { order: 3 }, time: { end: 1 } };
  const samples = [];
  for (const more of [
    { initial: { rho: 1, p: 1 } },
    { initial: { rho: 1, p: 1 }, output: { "average-from": 0 } },
    { equations: { type: "advection", velocity: ["1 + y", 1] }, initial: { q: "x" } },
  ]) {
    const prepared = await prepareCase(await loadCase({ ...common, ...more }));
    const sums = more.output && { averageFrom: 0, sums: new Float64Array(2 * prepared.initialState.length) };
    const later = { step: 1, time: 0.5, snapshots: [{ step: 0, time: 0 }], ...sums };
    await writeCheckpoint(path, { ...firstCheckpoint(prepared), ...later });
    samples.push({ bytes: readFileSync(path), problem: prepared.problem });
  }
  return {
    samples,
    mutate: ({ bytes, problem }, roll) => ({ bytes: mutateCheckpoint(bytes, roll), problem }),
    async read({ bytes, problem }) {
      writeFileSync(path, bytes);
      return matchCheckpoint(await readCheckpoint(path), problem, path);
    },
  };
}

/** Each parser with small sound `samples`, and its `share` of the mutants in percent. `folder` is for scratch files. */
export async function parsers(folder) {
  return [
    meshFormat("Gmsh 2", 9, written("gmsh2")),
    meshFormat("curved Gmsh", 3, MESHES.map(secondOrder)),
    meshFormat("Gmsh 4", 12, written("gmsh4")),
    meshFormat("SU2", 8, written("su2")),
    meshFormat("Fluent", 12, written("fluent")),
    meshFormat(
      "gzip",
      2,
      [...written("su2"), adf(TREES[0])].map((bytes) => gzipSync(bytes)),
    ),
    meshFormat(
      "ADF",
      6,
      TREES.map((tree, index) => adf(tree, "AB"[index % 2])),
    ),
    // One process reads at most 1,000 damaged files of this kind. The earliest layout has no checksums.
    meshFormat("HDF5", 0.1, [
      hdf5(TREES[0]),
      hdf5(TREES[0], { libver: ["earliest", "latest"] }),
      hdf5(TREES[6], { compression: "gzip", libver: ["earliest", "latest"] }),
    ]),
    {
      name: "CGNS nodes",
      share: 13.9,
      samples: TREES,
      mutate: mutateTree,
      read: (tree) => inspect(readCgns(asCgnsNode(tree), "wing")),
    },
    { name: "OpenFOAM", share: 8, samples: FOLDERS, mutate: mutateFiles, read: readFolder },
    {
      name: "expressions",
      share: 13,
      samples: EXPRESSIONS.map((text) => Buffer.from(text)),
      mutate: mutateBytes,
      read: (bytes) => compileExpression(parseExpression(bytes.toString()))(0.1, 0.2, 0.3, 0.4),
    },
    { name: "snapshots", share: 10, samples: SNAPSHOTS, mutate: mutateBytes, read: readSnapshot },
    { name: "checkpoints", share: 3, ...(await checkpoints(folder)) },
  ];
}
