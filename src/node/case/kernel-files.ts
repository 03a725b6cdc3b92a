import { join } from "node:path";
import { transferBetween } from "../../adapt/filling.ts";
import { Grid } from "../../adapt/grid.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { measureDomain } from "../../engine/measure/measure.ts";
import { GpuGridEngine } from "../../gpu/adapt/engine.ts";
import { allSides, presentCase } from "../../simulation/results/present-case.ts";
import { withDryEngine } from "../engines/backends.ts";
import { saveFile } from "../files/atomic-file.ts";

/** The kernels between levels are compiled once there are two. */
async function withJumps(engine: GpuGridEngine): Promise<GpuGridEngine> {
  const roots = engine.halo.grid;
  const grid = new Grid(roots.forest, (tile) => tile === roots.forest.tiles[0], roots);
  await engine.readSharpness();
  return engine.movedTo(grid, transferBetween(roots, grid));
}

/** Writes the kernels that a run of the case compiles on a hardware GPU, and returns their files. */
export async function writeKernels(prepared: PreparedCase, folder: string): Promise<string[]> {
  const sources = await withDryEngine(prepared.problem, {}, async (first) => {
    const engine = first instanceof GpuGridEngine ? await withJumps(first) : first;
    const { problem, probeCells, forceSides, flowSides } = presentCase(prepared, {
      grid: engine instanceof GpuGridEngine ? engine.halo.grid : undefined,
    });
    // The kernels of the outputs are compiled at their first use.
    await measureDomain(problem, engine, probeCells, allSides(forceSides), allSides(flowSides));
    await engine.readState();
    return engine.workspace.context.sources();
  });
  const files: string[] = [];
  for (const [index, { label, code }] of sources.entries()) {
    const earlier = sources.slice(0, index).filter((source) => source.label === label).length;
    files.push(join(folder, `${label.replaceAll(" ", "-")}${earlier > 0 ? `-${earlier + 1}` : ""}.wgsl`));
    await saveFile(files[index], indented(code));
  }
  return files;
}

/** Templates leave their pieces at the margin, and blank lines where a piece is empty. */
function indented(code: string): string {
  let depth = 0;
  const lines = code.split("\n").map((line) => line.trim());
  const kept = lines.filter(
    (line, i) => line !== "" || /^(\/\/|fn |struct |@compute)/.test(lines[i + 1] ?? ""),
  );
  return kept
    .map((line) => {
      const count = (brace: string): number => line.replace(/\/\/.*/, "").split(brace).length - 1;
      const margin = "  ".repeat(depth - Number(line.startsWith("}")));
      depth += count("{") - count("}");
      return `${line && margin + line}\n`;
    })
    .join("");
}
