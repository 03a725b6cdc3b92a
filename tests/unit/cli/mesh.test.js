import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { registerMesh } from "../../../src/cli/commands/mesh.ts";
import { latticeParts } from "../mesh/lattice.js";
import { su2 } from "../mesh/readers/writers.js";

async function tenoMesh(...flags) {
  const folder = await mkdtemp(join(tmpdir(), "teno-mesh-"));
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => {
    write.mockRestore();
    return rm(folder, { recursive: true });
  });
  const { points, cells, groups } = latticeParts("quad", [2, 1]);
  const file = join(folder, "strip.su2");
  const narrowed = points.map(([x, y]) => [Math.min(x, 1.25), y]);
  await writeFile(file, su2({ points: narrowed, cells, groups: { floor: groups.ymin } }));
  const program = new Command();
  registerMesh(program);
  await program.parseAsync(["mesh", file, ...flags], { from: "user" });
  return write.mock.calls.join("");
}

test("teno mesh --json prints the report alone", async () => {
  const report = JSON.parse(await tenoMesh("--json"));
  expect(report).toMatchObject({
    dimension: 2,
    cells: { quad: 2 },
    boundaries: { floor: 2 },
    unnamedFaces: 4,
  });
  expect(report.quality.aspectRatio.worst[0]).toMatchObject({ cell: 1, shape: "quad", line: 13 });
});

test("teno mesh says where the worst cells are", async () => {
  const text = await tenoMesh();
  expect(text).toMatch(/Area +1.25\n/);
  expect(text).toMatch(/aspect ratio +2.5 +1 +quad +line 13 +\(1.125, 0.5\)/);
});
