import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { readMesh } from "../../../../src/mesh/readers/index.ts";
import { Scanner } from "../../../../src/mesh/readers/scanner.ts";
import { readMeshFile } from "../../../../src/node/case/mesh-file.ts";
import { readTextFile } from "../../../../src/node/files/text-file.ts";
import { latticeParts, rawMesh, SHAPE_NAMES } from "../lattice.js";
import { outline, sample } from "../outline.js";
import { gmsh2, meshFrom, sourceOf, su2, TEXT_WRITERS, WRITERS } from "./writers.js";

describe.each(Object.entries(WRITERS))("%s", (_, write) => {
  test.each(SHAPE_NAMES)("gives back a mesh of %s cells, in pieces of any size", (shape) => {
    const parts = sample(shape);
    const mesh = meshFrom(write(parts), 7);
    expect(outline(mesh)).toEqual(outline(buildMesh(rawMesh(parts.points, parts.cells, parts.groups))));
    expect(mesh.notices).toEqual([]);
  });
});

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "UTF-16": (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\uFEFF${text}`).swap16(),
};
const RESPELT = {
  "Fortran exponents": (text) =>
    text.replace(/\b0\.\d+/g, (x) => Number(x).toExponential().replace("e", "D")),
  "blank lines and padding": (text) => `\n${text.replaceAll("\n", " \t\n\n  ")}\x1a`,
  "no last line end": (text) => text.trimEnd(),
};

describe.each(Object.entries(TEXT_WRITERS))("%s saved with", (_, write) => {
  const text = write(sample("tri")).toString();
  test.each(Object.entries({ ...SAVED_AS, ...RESPELT }))("%s reads the same", (_, save) => {
    expect(outline(meshFrom(save(text), 5))).toEqual(outline(meshFrom(text)));
  });
});

test.each(Object.entries(WRITERS))("%s reads across many windows", (_, write) => {
  const parts = sample("tri", [30, 30]);
  expect([...meshFrom(write(parts)).nodes]).toEqual(parts.points.flat());
});

test("numbers parse to the nearest double", () => {
  const spelling = fc.tuple(
    fc.double({ noNaN: true, min: -1e300, max: 1e300 }),
    fc.integer({ min: 1, max: 21 }),
  );
  const modest = fc.tuple(
    fc.integer().map((n) => n / 7e5),
    fc.integer({ min: 1, max: 21 }),
  );
  const texts = fc
    .sample(fc.oneof(spelling, modest), { seed: 3, numRuns: 4000 })
    .map(([x, digits]) => x.toPrecision(digits));
  const scanner = new Scanner(sourceOf(texts.join(" ")), "numbers");
  expect(texts.map(() => scanner.real("a number"))).toEqual(texts.map((text) => Number(text) + 0));
});

// biome-ignore format: a table
test.each([["1.5D-3", 0.0015], ["+.5d+1", 5], ["2.", 2], ["-0.25-100", -0.25e-100], ["1Q2", 100]])(
  "%s is %d",
  (text, value) => expect(new Scanner(sourceOf(text), "numbers").real("a number")).toBe(value),
);

test("format 2 may list a cell in two groups, and only corners count as its nodes", () => {
  const mesh = meshFrom(`$Comments\n$Nodes are below\n$EndComments\n$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n6\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 1 -1 0\n5 1 1 0\n6 0 1 0\n$EndNodes
$Elements\n4\n1 9 2 1 1 1 2 3 4 5 6\n2 8 1 5 1 2 4\n3 9 4 2 1 1 3 1 2 3 4 5 6\n4 15 0 1\n$EndElements`);
  expect(mesh.cellCount).toBe(1);
  expect(mesh.cellVolumes[0]).toBeCloseTo(2 + 4 / 3, 13);
  expect(mesh.nodes).toHaveLength(6);
  expect([...mesh.boundaries.keys()]).toEqual(["5"]);
  expect(mesh.notices).toEqual([]);
});

test("format 2 may reverse a cell in its second group", () => {
  const mesh = meshFrom(`$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 2 0\n$EndNodes
$Elements\n2\n1 2 2 8 1 1 2 3\n2 2 2 9 1 1 3 2\n$EndElements`);
  expect(mesh.cellCount).toBe(1);
});

test("SU2 takes quadratic cells by their corners, and skips what follows the markers", () => {
  const mesh =
    meshFrom(`NZONE= 1\nNDIME = 2\nAOA_OFFSET= 0\nNELEM= 1\n22 0 1 2 3 3 3\nNPOIN= 4\n0 0\n1 0\n0 1\n9 9
NMARK= 0\nFFD_NBOX= 1\n0.5 0.5\nlower 3 0.1`);
  expect(mesh.cellVolumes[0]).toBeCloseTo(0.5, 14);
  expect(mesh.notices).toHaveLength(1);
});

test("Gmsh's SaveAll in format 2, which loses the groups, is in doubt", () => {
  const text = gmsh2(sample("tri"))
    .toString()
    .replace(/ 2 \d 7 /g, " 2 0 7 ");
  expect(meshFrom(text).doubts[0].text).toContain("SaveAll");
});

test.each([
  ["x–z", ([x, y]) => [x, 4, y], /x–z plane, at y = 4.*its x is x and its z is y/],
  ["y–z", ([x, y]) => [-1, x, y], /y–z plane, at x = -1.*its y is x and its z is y/],
])("a mesh in the %s plane is read as 2D", (_, place, notice) => {
  const parts = sample("quad", [3, 2]);
  const mesh = meshFrom(gmsh2({ ...parts, points: parts.points.map(place), groups: {} }));
  expect([...mesh.nodes]).toEqual(parts.points.flat());
  expect(mesh.notices).toEqual([expect.stringMatching(notice)]);
});

describe("partitions", () => {
  const read = (text, name) => readMesh(sourceOf(text), name);
  const format2 = (owner) =>
    gmsh2(sample("tet"))
      .toString()
      .replace(/^(\d+) 4 2 1 7/gm, (_, tag) => `${tag} 4 4 1 7 1 ${owner(tag)}`);
  const format4 = (total, ...owners) =>
    TEXT_WRITERS.gmsh4(sample("tri"))
      .toString()
      .replace("$Nodes", () => {
        const surfaces = owners.map((owner) => `${owner + 20} 2 1 1 ${owner} 0 0 0 1 1 0 0 0\n`);
        return `$PartitionedEntities\n${total}\n0\n0 0 ${owners.length} 0\n${surfaces.join("")}$EndPartitionedEntities\n$Nodes`;
      });

  test("in one file are read", () => {
    for (const text of [format2((tag) => 1 + (tag % 2)), format4(2, 1, 2)])
      expect(read(text, "wing_1.msh").notices).toEqual([]);
  });

  test("in a file each are refused", () => {
    expect(() => read(format4(3, 1), "wing.msh")).toThrow(/one partition \(number 1 of 3\).*-part_split/);
    expect(() =>
      read(
        format2(() => 2),
        "wing.msh",
      ),
    ).toThrow(/one partition \(number 2\)/);
    expect(() =>
      read(
        format2(() => 1),
        "wing_1.msh",
      ),
    ).toThrow(/one partition \(number 1\)/);
  });

  test("that are missing are refused, and those that may be give a notice", () => {
    expect(() => read(format4(3, 1, 3), "wing.msh")).toThrow("2 partitions (of 3)");
    expect(
      read(
        format2(() => 1),
        "wing.msh",
      ).notices.join(),
    ).toContain("1 of maybe several");
  });
});

test("a name in another code page gives a notice", () => {
  const text = su2(latticeParts("tri", [1, 1]))
    .toString()
    .replace("xmin", "\xe2\xf5\xee\xe4");
  expect(meshFrom(Buffer.from(text, "latin1")).notices).toEqual([expect.stringContaining("as UTF-8")]);
});

test("a pipe, whose size is unknown, reads too", () => {
  const source = { ...sourceOf(su2(sample("quad"))), size: Infinity };
  expect(readMesh(source, "pipe").cellShapes).toHaveLength(4);
});

test("files are read by content under any path, and missing ones are explained", async () => {
  const folder = await mkdtemp(join(tmpdir(), "maillage é "));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, "aile nº 1.msh");
  await writeFile(path, su2(sample("hex")));
  expect((await readMeshFile(path)).cellShapes).toHaveLength(4);
  for (const save of Object.values(SAVED_AS)) {
    await writeFile(path, save("on = 'entrée–1'\nh = 2\n"));
    expect(await readTextFile(path)).toBe("on = 'entrée–1'\nh = 2\n");
  }
  for (const read of [readMeshFile, readTextFile]) {
    await expect(read(`${path}x`)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining("no such file"),
    });
    await expect(read(folder)).rejects.toThrow("is a folder");
  }
});
