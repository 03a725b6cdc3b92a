// naga is the WGSL front end of Firefox and Deno. It refuses some of what Dawn's accepts.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { streamShader } from "../../../shaders/lib/bandwidth.wgsl.ts";
import { shaderSource } from "../../../shaders/lib/bindings.wgsl.ts";
import { writeKernels } from "../../../src/node/case/kernel-files.ts";
import { saveFile } from "../../../src/node/files/atomic-file.ts";
import { drawnFields } from "../../../src/web/draw/fields.ts";
import { COLOUR_KERNEL, RENDER_SHADER, valueKernel } from "../../../src/web/draw/shaders.ts";
import { SHIPPED, shortening } from "../../flows/cases/norms.js";
import { fromConda, onLavapipe } from "../../support/conda.js";
import { scratch, start } from "../../support/runs.js";
import { prepare } from "../../support/solver.js";

const newFolder = scratch();
const TURNED = "mesh={generate='quads',box=[[0,1],[0,1]],h=0.125,periodic=[['xmin','ymin']]}";
const VARIANTS = [
  ["dmr", ["scheme.type=weno", "scheme.limiter=extended-bounds", "scheme.flux=rusanov"]],
  ["khi", ["scheme.type=cweno", "scheme.low-mach=true", "output.average-from=0", "mesh.generate=mixed"]],
  ["khi", ["scheme.type=linear", "scheme.order=7", "source={mass='sin(x*t)'}"]],
  ["sod", ["scheme.variables=conserved", "boundary=[{type='farfield'}]", "output.forces=['ymin']"]],
  ["sod", [TURNED, "boundary=[{type='pressure-outlet',p=1}]"]],
];

async function refusedIn(folder) {
  const script = fileURLToPath(new URL("naga-compile.js", import.meta.url));
  const env = { ...process.env, ...onLavapipe(), DENO_NO_UPDATE_CHECK: "1" };
  const { code, stdout, stderr } = await start(
    fromConda("bin/deno"),
    ["run", "--no-config", "--allow-read", script, folder],
    { env },
  ).ended;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("every kernel of the shipped cases, of their variants and of the page compiles", async () => {
  const folder = newFolder();
  for (const [index, [name, set]] of [...SHIPPED.map((each) => [each, []]), ...VARIANTS].entries()) {
    const prepared = await prepare(name, { set: [...(await shortening(name)), ...set] });
    process.env.TENO_TUNING = index % 4 === 0 ? 'storage="texture", sleep="lists"' : "";
    const here = join(folder, `${index}-${name}`);
    await writeKernels(prepared, here);
    await saveFile(
      join(here, "value.wgsl"),
      shaderSource(valueKernel(prepared.problem, drawnFields(prepared.problem)), "buffer"),
    );
  }
  const others = [
    RENDER_SHADER,
    shaderSource(COLOUR_KERNEL, "buffer"),
    streamShader("buffer", 8),
    streamShader("texture", 8),
  ];
  for (const [index, code] of others.entries()) writeFileSync(join(folder, `${index}.wgsl`), code);
  writeFileSync(join(folder, "wrong.wgsl"), "fn f() -> f32 { return 1u; }");
  expect(readdirSync(folder, { recursive: true }).length).toBeGreaterThan(300);
  expect(await refusedIn(folder)).toEqual([expect.stringMatching(/^wrong.wgsl/)]);
});
