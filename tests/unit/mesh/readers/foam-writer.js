import { gzipSync } from "node:zlib";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { sideNodes } from "../../../../src/mesh/geometry/geometry.ts";
import { rawMesh } from "../lattice.js";

/** The files of a polyMesh folder, by name. `types` gives the patches that are not of type patch. */
export function foam({ points, cells, groups }, options = {}) {
  const { binary = false, compact = binary, wide = false, gzip = false, types = {} } = options;
  const mesh = buildMesh(rawMesh(points, cells, groups));
  const inner = [...mesh.sideTwins.keys()].filter((side) => mesh.sideTwins[side] > side);
  const sides = [...inner, ...[...mesh.boundaries.values()].flatMap((group) => [...group])];
  const raw = (array) => {
    const bytes = Buffer.from(array.buffer);
    return (wide ? bytes[`swap${8 * array.BYTES_PER_ELEMENT}`]() : bytes).toString("latin1");
  };
  const labels = (values) => {
    if (!binary) return `${values.length}(${values.join(" ")})`;
    if (values.length === 0) return "0";
    return `${values.length}\n(${raw(wide ? BigInt64Array.from(values, BigInt) : Int32Array.from(values))})`;
  };
  const rows = (items) => `${items.length} // items\n(\n${items.join("\n")}\n)`;
  const faces = sides.map((side) => sideNodes(mesh, side));
  const offsets = [0];
  for (const face of faces) offsets.push(offsets.at(-1) + face.length);
  let start = inner.length;
  const patches = Array.from(mesh.boundaries, ([name, { length }]) => {
    start += length;
    const entries = `type ${types[name] ?? "patch"}; inGroups List<word> 1(a); nFaces ${length}; more { nFaces 0; }`;
    return `${Buffer.from(name).toString("latin1")}\n{ ${entries} /* } */ startFace ${start - length}; }`;
  });
  const contents = {
    points: binary
      ? `${points.length}\n(${raw(Float64Array.from(points.flat()))})`
      : rows(points.map((point) => `(${point.join(" ")})`)),
    faces: compact ? `${labels(offsets)}\n${labels(faces.flat())}` : rows(faces.map(labels)),
    owner: labels(sides.map((side) => mesh.sideCells[side])),
    neighbour: labels(inner.map((side) => mesh.sideCells[mesh.sideTwins[side]])),
    boundary: rows(patches),
  };
  const arch = wide ? "MSB;label=64;scalar=64" : "LSB;label=32;scalar=64";
  return new Map(
    Object.entries(contents).map(([name, content]) => {
      const kind = name === "faces" && compact ? "faceCompactList" : "list";
      const header = `FoamFile\n{\n format ${binary ? "binary" : "ascii"}; class ${kind}; arch "${arch}";\n}`;
      const bytes = Buffer.from(`/*-- C++ --*\\\n\\*--*/\n${header}\n${content}\n// ** //\n`, "latin1");
      return gzip ? [`${name}.gz`, gzipSync(bytes)] : [name, bytes];
    }),
  );
}
