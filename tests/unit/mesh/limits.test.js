import { expect, test } from "vitest";
import { bytesSource } from "../../../src/mesh/readers/mesh-files.ts";
import { openMesh } from "../../../src/mesh/readers/open.ts";
import { latticeParts } from "./lattice.js";
import { adf, cgnsTree, hdf5, node } from "./readers/cgns-writer.js";
import { foam } from "./readers/foam-writer.js";
import { gmsh4 } from "./readers/writers.js";

const CUBE = latticeParts("hex", [1, 1, 1]);

/** Opens a file or a polyMesh folder, whose files may claim a `size` that nothing is to be read of. */
function open(content, size) {
  const isFolder = content instanceof Map;
  return openMesh(
    {
      open: (path) => ({
        ...bytesSource(Buffer.from(isFolder ? content.get(path.slice("wing/".length)) : content)),
        ...(size && { size }),
      }),
      list: (path) => (isFolder && path === "wing" ? [...content.keys()] : undefined),
    },
    "wing",
  );
}

const expectRefusal = (reading, message) =>
  expect(reading).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });

function editedZone(edit, parts = CUBE) {
  const root = cgnsTree(parts);
  edit(root.children[1].children[0]);
  return root;
}

function foamCounting(name, count) {
  const files = foam(CUBE);
  return files.set(name, `${files.get(name)}`.replace(/\d+ \/\/ items/, count));
}

// biome-ignore format: a table
test.each([
  [/points, line \d+: 500,000,001 nodes are more than the limit/, foamCounting("points", 500_000_001)],
  [/faces, line \d+: 300,000,001 faces are more than the limit/, foamCounting("faces", 300_000_001)],
  [/line 2: 4,294,967,295 faces are more than the limit/, "(2 3)\n(13 (0 1 ffffffff 0))"],
  [/500,000,001 nodes are more than the limit/, adf(editedZone(({ data }) => data.set([500_000_001])))],
  [/50,000,001 cells are more than the limit/, adf(editedZone(({ data }) => data.set([8, 50_000_001])))],
  [/no sound counts/, adf(editedZone((zone) => Object.assign(zone, { data: Int32Array.of(8) })))],
])("a vast file is refused by its header, with %s", (message, content) => expectRefusal(open(content, 1e12), message));

test("an HDF5 array may not unpack without bound", async () => {
  const tree = editedZone(({ children: [, grid] }) => {
    grid.children[0].data = new Float64Array(4e6);
  });
  await expectRefusal(open(hdf5(tree, { compression: "gzip" })), /over 100 times its size.*h5repack/);
});

test("overlapping groups may not multiply the faces without bound", async () => {
  const message = /in over 64 groups each/;
  const strip = latticeParts("quad", [200, 1]);
  const groups = Array.from({ length: 6000 }, (_, group) => group + 1);
  const withGroups = `${gmsh4(strip)}`.replace(" 1 -3 0\n", ` ${groups.length} ${groups.join(" ")} 0\n`);
  await expectRefusal(open(withGroups), message);
  const tree = editedZone(({ children }) => {
    const all = node("ElementRange", "IndexRange_t", Int32Array.of(1, 99));
    children.at(-1).children = Array(200).fill(node("Unspecified", "BC_t", undefined, all));
  });
  await expectRefusal(open(adf(tree)), message);
});
