// What the tests ask of a build. record.js asks a released build the same, and keeps its answers.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const RELEASE = fileURLToPath(new URL("0.1.0", import.meta.url));
export const readAnswers = () => JSON.parse(readFileSync(join(RELEASE, "answers.json"), "utf8"));
export const CASES = ["channel", "column", "disc", "duct"];

// biome-ignore format: a plain list
export const SHIPPED = [
  "advection", "dmr", "ep01", "ep02", "explosion-3d", "forward-step", "khi", "lax", "riemann-2d", "rotation",
  "sedov", "shu-osher", "sod", "st03", "vortex",
];

const RECTANGLE = "mesh.box=[[-1,2],[0,1]]";
const BLOCK = "mesh.box=[[-1,1],[0,1],[0,1.5]]";

/** Every shape in every kind of region. */
export const MESHES = [
  ...["triangles", "quads", "mixed"].flatMap((shape) =>
    [RECTANGLE, `${RECTANGLE} mesh.cutout=[[0,0.5],[0.25,0.6]] mesh.seed=2`].map(
      (region) => `mesh.generate=${shape} mesh.h=0.11 ${region}`,
    ),
  ),
  ...["triangles", "mixed"].map(
    (shape) => `mesh.generate=${shape} mesh.h=0.11 mesh.ball={center=[1,2],radius=0.9}`,
  ),
  ...["hexes", "prisms"].flatMap((shape) =>
    [BLOCK, `${BLOCK} mesh.cutout=[[0,1],[0,0.4],[0,1.5]] mesh.seed=2`].map(
      (region) => `mesh.generate=${shape} mesh.h=0.3 ${region}`,
    ),
  ),
  `mesh.generate=tets mesh.h=0.3 ${BLOCK}`,
  `mesh.generate=tets mesh.h=0.3 ${BLOCK} mesh.seed=2`,
  "mesh.generate=tets mesh.h=0.3 mesh.ball={center=[1,2,3],radius=0.9}",
];

export const STILL_GAS = { time: { end: 1 }, initial: { rho: 1, p: 1 }, boundary: [{ type: "wall" }] };

/** Fills `folder` with the release's files, for the build at `root` to work on. */
export function installInto(folder, root) {
  cpSync(RELEASE, folder, { recursive: true });

  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, stdio: "pipe" }).toString();
  const teno = (line) => node(join(root, "dist/src/cli/main.js"), ...line.split(" "));
  return {
    teno,
    report: (line) => JSON.parse(teno(`${line} --json`)),
  };
}

/** The path and type of each value. The items of a list share one path. */
export function outline(value, path = "") {
  if (value === null) return [path];
  if (typeof value !== "object") return [path, `${path}: ${typeof value}`];
  const inner = Object.entries(value).flatMap(([key, item]) =>
    outline(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
  return [...new Set([path, ...inner])];
}
