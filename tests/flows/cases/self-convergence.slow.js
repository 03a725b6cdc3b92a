import { expect, test } from "vitest";
import { compare, run } from "../../../src/index.ts";
import { scratch } from "../../support/runs.js";

const newFolder = scratch();
const WAVES = {
  mesh: {
    generate: "triangles",
    box: [
      [0, 1],
      [0, 1],
    ],
    h: 1 / 8,
    periodic: ["x", "y"],
  },
  time: { end: 0.04 },
  initial: { rho: "1 + 0.2*sin(2*pi*(x + y))", u: "1 + 0.2*cos(2*pi*y)", v: "0.2*sin(2*pi*x)", p: 1 },
};

test("runs on refined meshes differ by the scheme's order, in every variable", async () => {
  const folders = [newFolder(), newFolder(), newFolder()];
  for (const [refine, out] of folders.entries())
    await run(WAVES, { out, set: { "mesh.refine": refine }, backend: "cpu" });
  const [first, second] = [await compare(folders[0], folders[1]), await compare(folders[1], folders[2])];
  for (const name of ["density", "u", "v", "pressure"])
    expect(Math.log2(first[name].l1 / second[name].l1), name).toBeGreaterThan(4);
});
