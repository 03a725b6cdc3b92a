import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { teno } from "../../support/runs.js";

/** Starts `teno web` on a free port. */
export async function serve(...args) {
  const { child, ended } = teno("web", "--port", "0", ...args);
  const failed = ended.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [line] = await Promise.race([once(child.stdout, "data"), failed]);
  return { address: line.trim(), stop: () => child.kill() };
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** An SU2 mesh of a 2 by 1 box in 128 triangles, whose left side has this name. */
export function channelMesh(inlet = "inlet") {
  const node = (i, j) => 9 * j + i;
  const range = (count) => Array.from({ length: count }, (_, i) => i);
  const cells = range(64).flatMap((square) => {
    const [a, d] = [0, 1].map((up) => node(square % 8, (square >> 3) + up));
    return [`5 ${a} ${a + 1} ${d + 1}`, `5 ${a} ${d + 1} ${d}`];
  });
  const points = range(81).map((index) => `${(index % 9) / 4} ${Math.floor(index / 9) / 8}`);
  const edges = range(8).map((j) => `3 ${node(0, j)} ${node(0, j + 1)}`);
  const marker = ["NMARK= 1", `MARKER_TAG= ${inlet}`, "MARKER_ELEMS= 8", ...edges];
  return ["NDIME= 2", "NELEM= 128", ...cells, "NPOIN= 81", ...points, ...marker, ""].join("\n");
}

/** A case that names a mesh and a table, each in another folder, beside files that are not its own. */
export const CHANNEL = {
  "cases/channel.toml": `[mesh]
file = "../meshes/channel.su2"

[scheme]
order = 3
variables = "conserved"

[time]
end = 0.1

[initial]
rho = 'table("data/ramp.csv", x)'
p = 1

[[boundary]]
type = "wall"
`,
  "cases/data/ramp.csv": "x,rho\n0,1\n2,3\n",
  "cases/private.txt": "not for the page",
  "meshes/channel.su2": channelMesh(),
  "meshes/other.su2": channelMesh("other"),
};
