import { expect, test } from "vitest";
import { filesInMemory } from "../../src/mesh/readers/mesh-files.ts";
import { openMesh } from "../../src/mesh/readers/open.ts";
import { latticeParts } from "../unit/mesh/lattice.js";
import { cgnsTree, hdf5 } from "../unit/mesh/readers/cgns-writer.js";

test("the HDF5 library reads sound files after damaged ones, and is given up before it wears out", async () => {
  const sound = hdf5(cgnsTree(latticeParts("quad", [3, 1])));
  const open = (bytes) => openMesh(filesInMemory(new Map([["wing", bytes]])), "wing");
  for (let failures = 0; failures < 1000; failures++) {
    if (failures % 111 === 0) expect((await open(sound)).cellShapes).toHaveLength(3);
    await expect(open(sound.subarray(0, -500))).rejects.toThrow(/truncated/);
  }
  await expect(open(sound)).rejects.toThrow(/failed on 1000 damaged files in this process/);
});
