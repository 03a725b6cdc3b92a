import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { filesInMemory } from "../../../../src/mesh/readers/mesh-files.ts";
import { openMesh } from "../../../../src/mesh/readers/open.ts";
import { prepare } from "../../../support/solver.js";
import { latticeParts, rawMesh, SHAPE_NAMES } from "../lattice.js";
import { outline, sample } from "../outline.js";
import { adf, cgnsTree, hdf5, node, text } from "./cgns-writer.js";
import { foam } from "./foam-writer.js";
import { fluent, su2 } from "./writers.js";

const STILL = { time: { end: 1 }, initial: { rho: 1, p: 1 }, boundary: [{ type: "wall" }] };
const prepareOn = (mesh, ...set) => prepare(STILL, { mesh, set });
const SOLIDS = ["tet", "hex", "prism", "pyramid"];
const open = async (files, path) => buildMesh(await openMesh(filesInMemory(files), path));
const openFile = (bytes) => open(new Map([["wing", bytes]]), "wing");
const under = (folder, files) => new Map(Array.from(files, ([name, bytes]) => [`${folder}/${name}`, bytes]));
const openFoam = (files) => open(under("wing/constant/polyMesh", files), "wing");
const refusal = (reading) =>
  reading.then(
    () => "no error",
    (error) => (error.exitCode === 2 ? error.message : Promise.reject(error)),
  );

async function expectSame(reading, { points, cells, groups }) {
  const mesh = await reading;
  const sorted = (shown) => ({ ...shown, boundaries: shown.boundaries.sort() });
  expect(sorted(outline(mesh))).toEqual(sorted(outline(buildMesh(rawMesh(points, cells, groups)))));
  expect(mesh.notices).toEqual([]);
}

describe("CGNS", () => {
  describe.each(SHAPE_NAMES)("of %s cells", (shape) => {
    const parts = sample(shape);
    test.each([
      { cellsAs: "shape", namesBy: "range" },
      { cellsAs: "mixed", namesBy: "list", wide: true },
      { cellsAs: "mixed", namesBy: "family" },
      { cellsAs: "shape", namesBy: "section" },
      { cellsAs: "shape", namesBy: "nodes" },
      { cellsAs: "offsets", namesBy: "list" },
      { cellsAs: "counts", namesBy: "range" },
      { cellsAs: "parents", namesBy: "range" },
    ])("is read from ADF, with cells by $cellsAs and names by $namesBy", async (options) => {
      for (const version of "AB") await expectSame(openFile(adf(cgnsTree(parts, options), version)), parts);
    });
  });

  test.each(["tri", "prism"])("of %s cells is read from HDF5, packed or not", async (shape) => {
    const parts = sample(shape);
    await expectSame(openFile(gzipSync(hdf5(cgnsTree(parts)))), parts);
    const tree = cgnsTree(parts, { cellsAs: "mixed", wide: true });
    await expectSame(openFile(hdf5(tree, { compression: "gzip" })), parts);
  });

  const edited = (edit, options) => {
    const root = cgnsTree(sample("hex"), options);
    const base = root.children[1];
    const [zone] = base.children;
    edit({ root, base, zone, part: (name) => zone.children.find((child) => child.name === name) });
    return root;
  };
  const joint = node(
    "Joints",
    "ZoneGridConnectivity_t",
    undefined,
    node("1", "GridConnectivity_t", text("Part2")),
  );
  // biome-ignore format: a table
  test.each([
    [/multi-zone CGNS mesh, of 2 zones.*one unstructured zone/, ({ base, zone }) => base.children.push({ ...zone, name: "Other" })],
    [/is structured.*one unstructured zone/, ({ part }) => Object.assign(part("ZoneType"), { data: text("Structured") })],
    [/one partition.*"Part2"/, ({ zone }) => zone.children.push(joint)],
    [/"GridCoordinates" is a link.*cgnsconvert/, ({ part }) => Object.assign(part("GridCoordinates"), { isLink: true, label: "" })],
    [/element 1: node 99 is missing/, ({ part }) => part("gas").children[1].data.fill(99)],
    [/"gas" holds fewer elements/, ({ part }) => part("gas").children[0].data.set([1, 5])],
    [/CoordinateX of node 1 is not finite/, ({ part }) => part("GridCoordinates").children[0].data.fill(Number.NaN)],
    [/no CGNS base.*Fluent/, ({ root }) => root.children.pop()],
    [/polygon \(NGON_n\) of 5 corners.*general polyhedra/, ({ part }) => part("faces").children[2].data.set([0, 5]), { cellsAs: "offsets" }],
    [/general polyhedron \(NFACE_n\) of 7 faces/, ({ part }) => part("gas").children[2].data.set([0, 7]), { cellsAs: "offsets" }],
  ].map(([message, edit, options]) => ({ message, edit, options })))("is refused with $message", async ({ message, edit, options }) => {
    expect(await refusal(openFile(adf(edited(edit, options))))).toMatch(message);
  });

  test.each([adf, hdf5])("cut short is called so (%#)", async (write) => {
    expect(await refusal(openFile(write(edited(() => {})).subarray(0, -500)))).toMatch(/truncated/);
  });
});

describe("OpenFOAM", () => {
  describe.each(SOLIDS)("of %s cells", (shape) => {
    test.each([
      {},
      { compact: true, gzip: true },
      { binary: true },
      { binary: true, compact: false, wide: true, gzip: true },
    ])("is read with %j", (options) => expectSame(openFoam(foam(sample(shape), options)), sample(shape)));
  });

  test.each([
    ["hex", "quad"],
    ["prism", "tri"],
  ])(
    "one layer of %s cells between empty patches is a mesh of %s cells, along any axis",
    async (solid, flat) => {
      const layer = sample(solid, [3, 2, 1]);
      const { nodes: _, ...expected } = outline(buildMesh(rawMesh(...Object.values(sample(flat, [3, 2])))));
      for (const transform of [(point) => point, ([x, y, z]) => [x, z, y], ([x, y, z]) => [z, x, y]]) {
        const files = foam(
          { ...layer, points: layer.points.map(transform) },
          { types: { zmin: "empty", zmax: "empty" } },
        );
        expect(outline(await openFoam(files))).toMatchObject(expected);
      }
    },
  );

  test("a row of cells with four empty sides is 2D, and two layers stay 3D", async () => {
    const types = { ymin: "empty", ymax: "empty", zmin: "empty", zmax: "empty" };
    const row = await openFoam(foam(latticeParts("hex", [3, 1, 1]), { types }));
    expect([row.dimension, ...row.boundaries.keys()]).toEqual([2, "xmin", "xmax", "ymin", "ymax"]);
    const thick = await openFoam(foam(latticeParts("hex", [2, 2, 2]), { types }));
    expect([thick.dimension, thick.notices.join()]).toEqual([3, expect.stringContaining("read as 3D")]);
  });

  const cube = foam(latticeParts("hex", [1, 1, 1]));
  const changed = (name, before, after) =>
    new Map([...cube, [name, Buffer.from(cube.get(name).toString().replace(before, after))]]);

  test("is found from its case, its folder or any of its files", async () => {
    const files = new Map([
      ...under("a/constant/polyMesh", changed("owner", /6\(.*\)/, "6{0}")),
      ["a/a.foam", Buffer.of()],
    ]);
    for (const path of ["a", "a/constant", "a/constant/polyMesh", "a/constant/polyMesh/points", "a/a.foam"])
      expect((await open(files, path)).cellCount).toBe(1);
    const moved = await open(new Map([...files, ...under("a/0.5/polyMesh", cube)]), "a");
    expect(moved.notices.join()).toContain("name a/0.5/polyMesh");
  });

  // biome-ignore format: a table
  test.each([
    [/lacks faces, owner, neighbour, boundary/, under("a", [...cube].slice(0, 1))],
    [/only the partitions.*reconstructParMesh/, under("a/processor0/constant/polyMesh", cube)],
    [/one partition of a decomposed mesh/, under("a", changed("boundary", "type patch", "type processor"))],
    [/such as a\/constant\/air\/polyMesh/, under("a/constant/air/polyMesh", cube)],
    [/face 0 has 5 corners. General polyhedra/, under("a", changed("faces", "4(", "5(1 "))],
    [/the 5 faces of cell 0 close none.*General polyhedra/, under("a", changed("owner", "6(0", "6(1"))],
    [/faces, line \d+: point 8 is missing/, under("a", changed("faces", /4\(\d/, "4(8"))],
    [/do not belong together: 6 faces have 5 owners/, under("a", changed("owner", "6(0 ", "5("))],
    [/points, line \d+: .*truncated/, under("a", changed("points", /\(1 1 1.*/s, ""))],
    [/patch "xmin" has no startFace/, under("a", changed("boundary", "nFaces 1", "nFaces 7"))],
    [/nest beyond the limit of 100/, under("a", changed("boundary", "more", "{".repeat(1e5)))],
  ])("is refused with %s", async (message, files) => expect(await refusal(open(files, "a"))).toMatch(message));
});

describe("groups that a file marks as periodic", () => {
  const parts = latticeParts("hex", [2, 1, 1]);
  const zones = `${fluent(parts)}`
    .replace(/(\(13 \(b \w+ \w+) 3/, "$1 c")
    .replace(/(\(13 \(c \w+ \w+) 3/, "$1 8");
  test.each([
    ["OpenFOAM", under("wing", foam(parts, { types: { xmin: "cyclic", xmax: "cyclicAMI" } }))],
    ["Fluent", new Map([["wing", Buffer.from(zones)]])],
  ])("are refused until they are paired or named, in %s", async (_, files) => {
    const raw = await openMesh(filesInMemory(files), "wing");
    await expect(prepareOn(raw)).rejects.toThrow(/marks "xmin", "xmax" as periodic.*mesh.periodic/);
    await prepareOn(raw, "mesh.periodic=[[xmin, xmax]]");
    await prepareOn(raw, "boundary.0.on=[xmin, xmax]", "boundary.1.type=wall");
  });
});

test("a solid zone of Fluent's is refused, and so is a wall inside the mesh until an entry names it", async () => {
  const parts = latticeParts("quad", [2, 1]);
  const open = (text) => openMesh(filesInMemory(new Map([["wing", Buffer.from(text)]])), "wing");
  const text = `${fluent(parts)}`;
  await expect(prepareOn(await open(`${text}(45 (99 solid blade)())`))).rejects.toThrow(/"blade" is solid/);
  const inner = /\(13 \(([1-9a-f]\w*) \w+ \w+ 2 /.exec(text);
  const zone = Number.parseInt(inner[1], 16);
  const baffled = await open(
    `${text.replace(inner[0], inner[0].replace(/2 $/, "3 "))}(45 (${zone} wall baffle)())`,
  );
  await expect(prepareOn(baffled)).rejects.toThrow(/marks "baffle" as wall/);
  await prepareOn(baffled, "boundary.0.on=baffle", "boundary.1.type=wall");
});

describe("gzip", () => {
  const parts = sample("tri", [40, 40]);
  const packed = gzipSync(su2(parts));

  test("is read as the file inside", () => expectSame(openFile(packed), parts));

  test("cut short or with a wrong checksum is refused", async () => {
    expect(await refusal(openFile(packed.subarray(0, -9)))).toMatch(/compressed data is truncated/);
    expect(await refusal(openFile(packed.with(-6, packed.at(-6) ^ 1)))).toMatch(/compressed data is damaged/);
  });

  test("is refused past the limit on its growth", async () => {
    const bomb = Buffer.concat([
      gzipSync("@(#)ADF Database"),
      ...Array(30).fill(gzipSync(Buffer.alloc(1e6))),
    ]);
    expect(await refusal(openFile(bomb))).toMatch(/over 100 times its size/);
  });
});

describe("Fluent", () => {
  test("in single precision gives the rounded nodes", async () => {
    const parts = sample("prism");
    const mesh = await openFile(fluent(parts, { realBytes: 4 }));
    expect([...mesh.nodes]).toEqual(parts.points.flat().map(Math.fround));
  });

  const head = '(1 "meshio 5")\n(2 2)\n(10 (0 1 3 0))\n(12 (0 1 1 0))\n';
  const raw = (array) => `\n${Buffer.from(array.buffer).toString("latin1")}\n)End of Binary Section`;
  test.each([
    `${head}(10 (1 1 3 1 2)(\n0 0\n1 0\n0 1\n))\n(12 (1 0 0 1 1)(\n1 2 3\n))\n`,
    `${head}(3010 (1 1 3 1 2)(${raw(Float64Array.of(0, 0, 1, 0, 0, 1))} 3010)\n(2012 (1 0 0 1 1)(${raw(Int32Array.of(1, 2, 3))} 2012)\n`,
  ])("with cells but no faces is called truncated only when it is (%#)", async (content) => {
    const bytes = Buffer.from(content, "latin1");
    expect(await refusal(openFile(bytes))).toMatch(/has no faces.*Gmsh's or SU2's format/);
    expect(await refusal(openFile(bytes.subarray(0, -6)))).toMatch(/truncated/);
  });
});
