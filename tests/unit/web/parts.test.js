import { expect, test } from "vitest";
import { firstCheckpoint, matchCheckpoint } from "../../../src/node/run/checkpoint-match.ts";
import { toRawMesh } from "../../../src/simulation/setup/caller-mesh.ts";
import { linkTo, readAddress } from "../../../src/web/page/address.ts";
import { keyLines, lineOfFault } from "../../../src/web/page/editor/fault-lines.ts";
import { inspectCase } from "../../../src/web/worker/inspect.ts";
import { Pace } from "../../../src/web/worker/pace.ts";
import { PageLog } from "../../../src/web/worker/page-log.ts";
import { CLOSED_TUBE, tube } from "../../support/runs.js";
import { prepare } from "../../support/solver.js";

const TEXT = `[mesh]
generate = "quads"
box = [
  [0, 1],
  [0, 1]
]
h = "1/20"
[scheme] # the numerics
"order" = 9
[time]
[initial]
rho = 1
p = "1 +"
[[boundary]]
type = "wall"
[[boundary]]
type = "wal"
`;
const sourceOf = (text, set = []) => ({ name: "a: b.toml", text, set, files: new Map() });

test("each mistake is found at its line, or at its table's if the key is missing", () => {
  const linesOf = (source) =>
    inspectCase(source).faults.map((fault) => lineOfFault(fault, source.name, keyLines(source.text)));
  expect(linesOf(sourceOf(TEXT)).sort((a, b) => a - b)).toEqual([9, 10, 13, 17]);
  expect(linesOf(sourceOf(TEXT.replace('"1/20"', "1/20")))).toEqual([7]);
  expect(linesOf(sourceOf(TEXT, ["nonsense"]))[0]).toBeUndefined();
});

test("the resolutions are steps from the case's own, and hold the one that is set", () => {
  const { resolutions } = inspectCase(sourceOf(TEXT, ["mesh.h=1/32"]));
  expect(resolutions).toContainEqual({ h: "", cells: 400, isChosen: false });
  expect(resolutions).toContainEqual({ h: "1/40", cells: 1600, isChosen: false });
  expect(resolutions.filter(({ isChosen }) => isChosen)).toEqual([
    { h: "1/32", cells: 1024, isChosen: true },
  ]);
});

test("a link brings back the case and its overrides, and holds the text only if it is not the site's", () => {
  const source = sourceOf(TEXT, ["mesh.h=1/32", "initial.p=1 + x&y # é"]);
  const link = new URL(linkTo("http://localhost/sub/?run=1", source));
  expect(readAddress(link)).toEqual({ name: source.name, text: TEXT, set: source.set, runs: false });
  expect(link.search).not.toContain("quads");
  const shipped = { name: "khi", text: TEXT, set: ["mesh.h=1/32"] };
  expect(linkTo(link.href, shipped, TEXT)).toBe("http://localhost/sub/?case=khi&set=mesh.h%3D1/32");
});

test.each([
  [1e-4, 1e-3],
  [5e-3, 2e-3],
  [0.5, 0.2],
])("with steps of %f s and frames of %f s, drawing gets under a tenth of the time", (step, frame) => {
  const pace = new Pace();
  let [stepping, frames] = [0, 0];
  while (stepping < 60) {
    expect(pace.batch.size * step).toBeLessThan(Math.max(0.11, 1.01 * step));
    stepping += pace.batch.size * step;
    pace.noteSteps(pace.batch.size, pace.batch.size * step);
    if (!pace.isFrameDue) continue;
    pace.noteFrame(frame);
    frames++;
  }
  expect(frames * frame).toBeLessThan(0.1 * stepping);
  expect(frames).toBeGreaterThan(Math.min(20 * 60, (0.05 * 60) / frame));
});

test("a page's checkpoint fits a mesh that differs by rounding, and no other", async () => {
  const prepared = (change) => {
    const mesh = tube(10);
    change(mesh);
    return prepare(CLOSED_TUBE, { mesh: toRawMesh(mesh) });
  };
  const ours = await prepared(() => {});
  const start = firstCheckpoint(ours);
  const now = { step: 0, time: 0, dt: 0, retries: 0 };
  const file = await new PageLog(ours, {
    backend: { kind: "gpu" },
    now,
    runState: () => start,
  }).checkpointFile();
  const bytes = Buffer.from(await file.arrayBuffer());
  const header = JSON.parse(bytes.toString("utf8", 16, 16 + bytes.readUInt32LE(12)));
  expect(header.mesh.sha256).toBe(start.mesh.sha256);
  const resume = async (change) =>
    matchCheckpoint({ ...start, ...header }, (await prepared(change)).problem, "it");
  const nudge = (by) => (mesh) => mesh.nodes[9].splice(0, 1, mesh.nodes[9][0] + by);
  await resume(nudge(1e-16));
  await expect(resume(nudge(1e-9))).rejects.toThrow(/another mesh/);
  await expect(resume((mesh) => mesh.cells.reverse())).rejects.toThrow(/another mesh/);
});
