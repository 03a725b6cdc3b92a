// Runs the tutorials' commands as they are written, but on coarse meshes and for a few steps.
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, node, ROOT, scratch } from "../support/runs.js";

const newFolder = scratch();
const COARSE = ["--set", "mesh.h=1/12"];
/** The f64 back end has no shaders to compile. */
const IN_F64 = ["--backend", "cpu"];
const SHORT = [...COARSE, ...IN_F64, "--steps", "2"];

/** By page: what each command gains, and files that the text promises. */
const TUTORIALS = {
  "guide/dmr-and-khi.md": {
    run: SHORT,
    check: COARSE,
    files: ["out/khi-large/solution.pvd", "khi.gif", "jet.pdf", "dmr.pdf"],
  },
  "guide/adaptive.md": {
    run: ["--set", "mesh.h=1/6", ...IN_F64, "--steps", "2"],
    files: ["levels.png", "jet.png", "sedov.png"],
  },
  "guide/growth-rate.md": { files: ["growth.svg"] },
  "guide/choosing-a-scheme.md": { run: SHORT, files: ["out/teno5/summary.json"] },
  "guide/aerofoil.md": { run: ["--set", "mesh.h=2*pi/30", ...IN_F64, "--steps", "2"], files: ["cp.png"] },
  "reference/results.md": { run: [...IN_F64, "--steps", "2"], files: ["out/fine/solution.pvd"] },
  "guide/breakdown.md": { run: [...COARSE, ...IN_F64], files: ["out/duct/resolved.toml"] },
  "develop/one-step.md": {
    run: COARSE,
    files: ["smooth", "reconstruct", "flux", "boundary", "update", "commit", "control"].map(
      (name) => `kernels/${name}.wgsl`,
    ),
  },
};

test.each(Object.entries(TUTORIALS))("the commands of %s work", async (page, { files, ...extras }) => {
  const text = readFileSync(join(ROOT, "docs", page), "utf8").replaceAll("\r", "");
  const cwd = newFolder();
  mkdirSync(join(cwd, "node_modules"), { recursive: true });
  symlinkSync(ROOT, join(cwd, "node_modules/teno-webgpu"), "junction");
  symlinkSync(join(ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"), "junction");
  for (const [, name, content] of text.matchAll(/Save this as `(.+?)`.*?^```\w+\n(.*?)^```/gms))
    writeFileSync(join(cwd, name), content);
  const lines = [...text.matchAll(/^```sh\n(.*?)\n```/gms)].flatMap(([, block]) => block.split("\n"));
  expect(lines.length).toBeGreaterThan(0);
  // hardware-path.slow.js runs the check of the adapter, which has no smaller size.
  for (const line of lines.filter((each) => each !== "teno bench --check")) {
    const [command, exitCode = 0] = line.split(/ +# exits with /);
    const [program, ...words] = Array.from(
      command.matchAll(/"(.*?)"|\S+/g),
      ([word, quoted]) => quoted ?? word,
    );
    const args = {
      teno: [MAIN, ...words, ...(extras[words[0]] ?? [])],
      node: words,
      npx: [join(ROOT, "node_modules/.bin", words[0]), ...words.slice(1)],
    }[program];
    const { code, stdout, stderr } = await node(args, { cwd }).ended;
    expect(code, `${line}\n${stdout}${stderr}`).toBe(Number(exitCode));
  }
  expect(files.filter((file) => !existsSync(join(cwd, file)))).toEqual([]);
});
