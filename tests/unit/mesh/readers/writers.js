import { buildMesh } from "../../../../src/mesh/build.ts";
import { sideNodes } from "../../../../src/mesh/geometry/geometry.ts";
import { readMesh } from "../../../../src/mesh/readers/index.ts";
import { rawMesh } from "../lattice.js";

const GMSH_CODES = { line: 1, tri: 2, quad: 3, tet: 4, hex: 5, prism: 6, pyramid: 7 };
const VTK_CODES = { line: 3, tri: 5, quad: 9, tet: 10, hex: 12, prism: 13, pyramid: 14 };
const faceShape = (face) => ["line", "tri", "quad"][face.length - 2];
const xyz = (point) => [...point, -2.5].slice(0, 3);
/** Sparse and descending, with a stride that a plain hash table would suffer from. */
const tagOf = (node) => 4096 * (1000 - node);

/** Writes Gmsh's records as lines of text or as binary fields. */
function gmshWriter(version, { binary = false, sizeBytes = 8, bigEndian = false }) {
  const pieces = [];
  const text = (line) => pieces.push(Buffer.from(`${line}\n`));
  const field =
    (byteCount, method, convert = Number) =>
    (value) => {
      if (!binary) return value;
      const bytes = Buffer.alloc(byteCount);
      bytes[method + (bigEndian ? "BE" : "LE")](convert(value));
      return bytes;
    };
  const int = field(4, "writeInt32");
  const row = (...fields) => (binary ? pieces.push(...fields) : text(fields.join(" ")));
  text(`$MeshFormat\n${version} ${Number(binary)} ${sizeBytes}`);
  const end = (name) => text(`${binary ? "\n" : ""}$End${name}`);
  if (binary) row(int(1));
  end("MeshFormat");
  const size = sizeBytes === 4 ? int : field(8, "writeBigUInt64", BigInt);
  return { text, row, end, int, size, real: field(8, "writeDouble"), bytes: () => Buffer.concat(pieces) };
}

function gmshElements({ points, cells, groups }) {
  const dimension = points[0].length;
  const element = (shape, nodes, group, level) => ({
    code: GMSH_CODES[shape],
    tags: nodes.map(tagOf),
    group,
    level,
  });
  return [
    ...Object.values(groups).flatMap((faces, group) =>
      faces.map((face) => element(faceShape(face), face, group + 1, dimension - 1)),
    ),
    ...cells.map(([shape, ...nodes]) => element(shape, nodes, 1, dimension)),
  ];
}

function gmshNames({ points, groups }) {
  const rows = Object.keys(groups).map((name, group) => `${points[0].length - 1} ${group + 1} "${name}"`);
  return ["$PhysicalNames", rows.length, ...rows, "$EndPhysicalNames"].join("\n");
}

export function gmsh2(parts, options = {}) {
  const { text, row, end, int, real, bytes } = gmshWriter("2.2", options);
  text(`${gmshNames(parts)}\n$Nodes\n${parts.points.length}`);
  for (const [node, point] of parts.points.entries()) row(int(tagOf(node)), ...xyz(point).map(real));
  end("Nodes");
  const elements = gmshElements(parts);
  text(`$Elements\n${elements.length}`);
  for (const [at, { code, tags, group }] of elements.entries()) {
    const head = options.binary ? [code, 1, 2, at + 1] : [at + 1, code, 2];
    row(...[...head, group, 7, ...tags].map(int));
  }
  end("Elements");
  return bytes();
}

export function gmsh4(parts, options = {}) {
  const { text, row, end, int, size, real, bytes } = gmshWriter("4.1", options);
  const { points, groups } = parts;
  const dimension = points[0].length;
  const counts = [0, 1, 2, 3].map((level) => (level === dimension - 1 ? Object.keys(groups).length : 0));
  text("$Entities");
  row(...counts.map(size));
  for (let group = 1; group <= counts[dimension - 1]; group++) {
    row(int(group + 10), ...[0, 0, 0, 1, 1, 1].map(real), size(1), int(-group), size(0));
  }
  end("Entities");
  text("$Nodes");
  row(...[2, points.length, 1, tagOf(0)].map(size));
  row(int(0), int(1), int(0), size(0));
  row(int(2), int(1), int(1), size(points.length));
  for (const node of points.keys()) row(size(tagOf(node)));
  for (const point of points) row(...[...xyz(point), 0.25, 0.5].map(real));
  end("Nodes");
  const elements = gmshElements(parts);
  text("$Elements");
  row(...[elements.length, elements.length, 1, elements.length].map(size));
  for (const [at, { code, tags, group, level }] of elements.entries()) {
    row(int(level), int(group + 10), int(code), size(1));
    row(...[at + 1, ...tags].map(size));
  }
  end("Elements");
  text(gmshNames(parts));
  return bytes();
}

export function su2({ points, cells, groups }) {
  const lines = [
    `% made for a test\nNDIME= ${points[0].length}\nNPOIN= ${points.length} ${points.length}`,
    ...points.map((point) => point.join("\t")),
    `%\nNELEM=${cells.length}`,
    ...cells.map(([shape, ...nodes], cell) => [VTK_CODES[shape], ...nodes, cell].join(" ")),
    `NMARK= ${Object.keys(groups).length}`,
    ...Object.entries(groups).flatMap(([name, faces]) => [
      `MARKER_TAG= ${name}\nMARKER_ELEMS= ${faces.length}`,
      ...faces.map((face) => [VTK_CODES[faceShape(face)], ...face].join(" ")),
    ]),
  ];
  return Buffer.from(`${lines.join("\n")}\n`);
}

/** With `realBytes`, nodes, faces and a section that is not read are binary. */
export function fluent({ points, cells, groups }, { realBytes, bigEndian = false } = {}) {
  const mesh = buildMesh(rawMesh(points, cells, groups));
  const hex = (...numbers) => numbers.map((number) => number.toString(16)).join(" ");
  const interior = [...mesh.sideTwins.keys()].filter((side) => mesh.sideTwins[side] > side);
  const faceRow = (side) => {
    const nodes = sideNodes(mesh, side).map((node) => node + 1);
    const neighbours = [mesh.sideCells[side] + 1, (mesh.sideCells[mesh.sideTwins[side]] ?? -1) + 1];
    return [nodes.length, ...nodes, ...(side % 2 ? neighbours : neighbours.reverse())];
  };
  const section = (index, header, rows, Type, spell) => {
    if (!realBytes) return [`(${index} (${header})\n(\n${rows.map(spell).join("\n")}\n))`];
    const number = index + (realBytes === 4 ? 2000 : 3000);
    const bytes = Buffer.from(Type.from(rows.flat()).buffer);
    if (bigEndian) bytes[`swap${8 * Type.BYTES_PER_ELEMENT}`]();
    return [`(${number} (${header})\n(`, bytes, `)\nEnd of Binary Section   ${number})`];
  };
  const integers = (index, header, rows) => section(index, header, rows, Int32Array, (row) => hex(...row));
  let faceCount = 0;
  const zones = [["inside", interior], ...mesh.boundaries].flatMap(([name, sides], zone) => {
    const first = faceCount + 1;
    faceCount += sides.length;
    return [
      `\n(45 (${zone + 10} wall ${name})())\n`,
      ...integers(13, hex(zone + 10, first, faceCount, zone ? 3 : 2, 0), Array.from(sides, faceRow)),
    ];
  });
  const lines = [
    `(0 a 5" pipe: (10 (id first last)))\n(0 "smile :) C:\\meshes\\")\n(2 ${mesh.dimension})`,
    `(13 (0 1 ${hex(faceCount)} 0))\n(12 (0 1 ${hex(cells.length)} 0))\n(37 ((title "a \\" (")))`,
    `\n(4 (${bigEndian ? 23 : 60} 0 0 1 2 4 4 4 8 4 4))\n`,
    ...integers(18, "1 2 3 4", [[0x22, 0x28, 0x28, 0x5c]]),
    ...zones,
    ...section(
      10,
      `1 1 ${hex(points.length)} 1`,
      points,
      realBytes === 4 ? Float32Array : Float64Array,
      (point) => point.join(" "),
    ),
    "\n",
  ];
  return Buffer.concat(lines.map((piece) => Buffer.from(piece)));
}

export const TEXT_WRITERS = { gmsh2, gmsh4, su2, fluent };

export const WRITERS = {
  ...TEXT_WRITERS,
  "fluent binary": (parts) => fluent(parts, { realBytes: 8 }),
  "fluent big-endian": (parts) => fluent(parts, { realBytes: 8, bigEndian: true }),
  "gmsh2 binary": (parts) => gmsh2(parts, { binary: true }),
  "gmsh2 big-endian": (parts) => gmsh2(parts, { binary: true, bigEndian: true }),
  "gmsh4 binary": (parts) => gmsh4(parts, { binary: true }),
  "gmsh4 big-endian": (parts) => gmsh4(parts, { binary: true, bigEndian: true }),
  "gmsh4 32-bit": (parts) => gmsh4(parts, { binary: true, sizeBytes: 4 }),
};

/** A source that yields at most `pieceBytes` at a time. */
export function sourceOf(content, pieceBytes = Infinity) {
  const bytes = Buffer.from(content);
  let at = 0;
  return {
    size: bytes.length,
    read(target) {
      const count = bytes.copy(target, 0, at, Math.min(bytes.length, at + pieceBytes));
      at += count;
      return count;
    },
  };
}

export const meshFrom = (content, pieceBytes) =>
  buildMesh(readMesh(sourceOf(content, pieceBytes), "wing.msh"));
