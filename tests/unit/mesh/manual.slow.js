import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, ROOT, scratch } from "../../support/runs.js";
import { latticeParts } from "./lattice.js";
import { cgnsTree, hdf5 } from "./readers/cgns-writer.js";
import { foam } from "./readers/foam-writer.js";

const newFolder = scratch();
const [, section] = readFileSync(join(ROOT, "docs/reference/meshes.md"), "utf8").split(
  "## From a mesh to a picture",
);
const block = (language) => section.split(`\`\`\`${language}\n`)[1].split("```")[0];

function channel(shape) {
  const { groups, ...parts } = latticeParts(shape, [8, 5, 1]);
  const { xmin: inlet, xmax: outlet, ...others } = groups;
  return { ...parts, groups: { inlet, outlet, ...others } };
}

const polyMesh = foam(channel("hex"), { types: { zmin: "empty", zmax: "empty" } });

test.each([
  ["step", Array.from(polyMesh, ([name, bytes]) => [`step/constant/polyMesh/${name}`, bytes])],
  ["step.cgns", [["step.cgns", hdf5(cgnsTree(channel("tri")))]]],
])("the manual's case and commands lead from %s to a picture", (mesh, files) => {
  const cwd = newFolder();
  for (const [name, content] of [...files, ["flow.toml", block("toml").replace('"step"', `"${mesh}"`)]]) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  for (const line of block("sh").trim().split("\n")) {
    const words = line.split(" ").slice(1);
    const backend = words[0] === "run" ? ["--backend", "cpu"] : [];
    execFileSync(process.execPath, [MAIN, ...words, ...backend], { cwd, stdio: "pipe" });
  }
  expect(readFileSync(join(cwd, "mach.png")).toString("latin1", 1, 4)).toBe("PNG");
});
