import { File, ready } from "h5wasm";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { sideNodes } from "../../../../src/mesh/geometry/geometry.ts";
import { rawMesh } from "../lattice.js";

const CODES = { line: 3, tri: 5, quad: 7, tet: 10, pyramid: 12, prism: 14, hex: 17 };
const TYPES = {
  Int8Array: "C1",
  Int32Array: "I4",
  BigInt64Array: "I8",
  Float32Array: "R4",
  Float64Array: "R8",
};

export const node = (name, label, data, ...children) => ({ name, label, data, children: children.flat() });
export const text = (string) => new Int8Array(Buffer.from(string));
const faceElement = (face) => [["line", "tri", "quad"][face.length - 2], ...face];

/**
 * The tree of a CGNS file. `cellsAs` is "shape", "mixed", or by faces "offsets", "counts" or "parents".
 * `namesBy` is "range", "list", "nodes", "family" or "section".
 */
export function cgnsTree(
  { points, cells, groups },
  { cellsAs = "shape", namesBy = "range", wide = false } = {},
) {
  const dimension = points[0].length;
  const integers = (values) => (wide ? BigInt64Array.from(values, BigInt) : Int32Array.from(values));
  const array = (name, values) => node(name, "DataArray_t", integers(values));
  const sections = [];
  let count = 0;
  const section = (name, code, rows, ...more) => {
    count += rows.length;
    const range = node("ElementRange", "IndexRange_t", integers([count - rows.length + 1, count]));
    const parts = [range, array("ElementConnectivity", rows.flat()), ...more];
    sections.unshift(node(name, "Elements_t", Int32Array.of(code, 0), parts));
    return rows.map((_, row) => count - rows.length + 1 + row);
  };
  const fromOne = (nodes) => nodes.map((each) => each + 1);
  const mixed = (name, elements) =>
    section(
      name,
      20,
      elements.map(([shape, ...nodes]) => [CODES[shape], ...fromOne(nodes)]),
    );
  const polygons = (name, code, rows, ...more) => {
    if (cellsAs === "counts")
      return section(
        name,
        code,
        rows.map((row) => [row.length, ...row]),
      );
    const offsets = [0];
    for (const row of rows) offsets.push(offsets.at(-1) + row.length);
    return section(name, code, rows, array("ElementStartOffset", offsets), ...more);
  };
  let facesOf = (name) =>
    namesBy === "nodes"
      ? []
      : mixed(namesBy === "section" ? name : `of ${name}`, groups[name].map(faceElement));
  if (cellsAs === "shape")
    section(
      "gas",
      CODES[cells[0][0]],
      cells.map((cell) => fromOne(cell.slice(1))),
    );
  else if (cellsAs === "mixed") mixed("gas", cells);
  else if (dimension === 2)
    polygons(
      "gas",
      22,
      cells.map((cell) => fromOne(cell.slice(1))),
    );
  else {
    const mesh = buildMesh(rawMesh(points, cells, groups));
    const { sideTwins, sideCells } = mesh;
    const inner = [...sideTwins.keys()].filter((side) => sideTwins[side] > side);
    const sides = [...inner, ...[...mesh.boundaries.values()].flatMap((group) => [...group])];
    const numberOf = (side) => sides.indexOf(side) + 1 || -(sides.indexOf(sideTwins[side]) + 1);
    const parents = [...sides, ...sides.map((side) => sideTwins[side])].map((side) =>
      side < 0 ? 0 : sides.length + 1 + sideCells[side],
    );
    const more = cellsAs === "parents" ? [array("ParentElements", parents)] : [];
    polygons(
      "faces",
      22,
      sides.map((side) => fromOne(sideNodes(mesh, side))),
      ...more,
    );
    const rows = cells.map((_, cell) =>
      [...sideCells.keys()].filter((side) => sideCells[side] === cell).map(numberOf),
    );
    if (cellsAs !== "parents") polygons("gas", 23, rows);
    facesOf = (name) => Array.from(mesh.boundaries.get(name), numberOf);
  }
  const conditions = Object.keys(groups).map((name, index) => {
    const faces = facesOf(name);
    const location = node("GridLocation", "GridLocation_t", text("FaceCenter"));
    const range = [location, node("PointRange", "IndexRange_t", integers([faces[0], faces.at(-1)]))];
    const parts = {
      list: [node("ElementList", "IndexArray_t", integers(faces))],
      nodes: [node("PointList", "IndexArray_t", integers(fromOne([...new Set(groups[name].flat())])))],
      family: [...range, node("FamilyName", "FamilyName_t", text(`S_${index}`))],
    };
    return node(namesBy === "family" ? `S_${index}` : name, "BC_t", text("BCWall"), parts[namesBy] ?? range);
  });
  const families = Object.keys(namesBy === "family" ? groups : {}).map((name, index) =>
    node(`S_${index}`, "Family_t", undefined, node(name, "FamilyName_t", text(name))),
  );
  const coordinates = points[0].map((_, axis) =>
    node(
      `Coordinate${"XYZ"[axis]}`,
      "DataArray_t",
      Float64Array.from(points, (point) => point[axis]),
    ),
  );
  const zone = node("Zone", "Zone_t", integers([points.length, cells.length, 0]), [
    node("ZoneType", "ZoneType_t", text("Unstructured")),
    node("GridCoordinates", "GridCoordinates_t", undefined, coordinates),
    ...sections,
    node("ZoneBC", "ZoneBC_t", undefined, namesBy === "section" ? [] : conditions),
  ]);
  return node("Root", "Root", undefined, [
    node("CGNSLibraryVersion", "CGNSLibraryVersion_t", Float32Array.of(3.4)),
    node("Base", "CGNSBase_t", Int32Array.of(dimension, dimension), zone, families),
  ]);
}

const typeOf = ({ data, isLink }) => (isLink ? "LK" : (TYPES[data?.constructor.name] ?? "MT"));

/** In version A, pointers are text and numbers here big-endian, and each array lies in two chunks. */
export function adf(root, version = "B") {
  const pieces = [];
  let size = 186;
  const bytesOf = (...fields) => Buffer.concat(fields.map((field) => Buffer.from(field)));
  const append = (...fields) => {
    pieces.push(bytesOf(...fields));
    size += pieces.at(-1).length;
    return size - pieces.at(-1).length;
  };
  const hex = (value, digits) => value.toString(16).padStart(digits, "0");
  const padded = (string) => Buffer.concat([Buffer.from(string), Buffer.alloc(32, " ")], 32);
  const whole = (value, width) =>
    version === "A" ? hex(value, width) : Buffer.from(BigInt64Array.of(BigInt(value)).buffer, 0, width);
  const pointer = (at) => bytesOf(whole(Math.floor(at / 4096), 8), whole(at % 4096, 4));
  const record = (opening, closing, body) => append(opening, pointer(size + 16 + body.length), body, closing);
  const write = (each) => {
    const { name, label, data = new Int8Array(), children } = each;
    const rows = children.flatMap((child) => [padded(child.name), pointer(write(child))]);
    const table = rows.length > 0 ? record("SNTb", "snTE", bytesOf(...rows)) : 0;
    const bytes = Buffer.from(new Uint8Array(data.buffer));
    if (version === "A" && data.BYTES_PER_ELEMENT > 1) bytes[`swap${8 * data.BYTES_PER_ELEMENT}`]();
    const half = data.BYTES_PER_ELEMENT * (data.length >> 1);
    const parts = version === "A" ? [bytes.subarray(0, half), bytes.subarray(half)] : [bytes];
    const chunks = data.length > 0 ? parts.map((part) => [record("DaTa", "dEnD", part), size - 4]) : [];
    const start =
      chunks.length > 1 ? record("DCtb", "dcTE", bytesOf(...chunks.flat().map(pointer))) : chunks[0]?.[0];
    const dimensions = [data.length, ...Array(11).fill(0)].map((length) => whole(length, 8));
    const family = [hex(children.length, 8), hex(children.length, 8), pointer(table)];
    const array = [padded(typeOf(each)), "01", ...dimensions, hex(chunks.length, 4), pointer(start ?? 0)];
    return append("NoDe", padded(name), padded(label), ...family, ...array, "TaiL");
  };
  const header = Buffer.alloc(186, " ");
  header.write(`@(#)ADF Database Version ${version}02012>`);
  header.write(version === "A" ? "B" : "L", 100);
  pointer(write(root)).copy(header, 134);
  return Buffer.concat([header, ...pieces]);
}

const { FS } = await ready;

export function hdf5(root, { compression, libver } = {}) {
  const file = new File("/written.cgns", "w", { libver });
  const write = (parent, each) => {
    const group = parent.create_group(each.name);
    group.create_attribute("label", each.label, null, "S33");
    group.create_attribute("type", typeOf(each), null, "S3");
    const packing = compression && { compression, chunks: [Math.min(each.data?.length, 1 << 20)] };
    if (each.data) group.create_dataset({ name: " data", data: each.data, ...packing });
    for (const child of each.children) write(group, child);
  };
  for (const child of root.children) write(file, child);
  file.close();
  return Buffer.from(FS.readFile("/written.cgns"));
}
