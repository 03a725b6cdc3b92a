import { build } from "esbuild";
import { ROOT } from "../../support/runs.js";

/** The core entry as a user's bundler builds it: by the package's name, with no alias, shim or external. */
export async function bundleCore(more = "") {
  const { outputFiles, warnings, metafile } = await build({
    stdin: { contents: `export * from "teno-webgpu/core"; ${more}`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    platform: "browser",
    format: "iife",
    globalName: "teno",
    minify: true,
    write: false,
    metafile: true,
    logLevel: "silent",
  });
  return { code: outputFiles[0].text, warnings, inputs: Object.keys(metafile.inputs) };
}

/** A density wave that a uniform wind carries unchanged. */
export const WAVE = `
[mesh]
generate = "triangles"
box = [[0, 1], [0, 1]]
h = 0.1
periodic = ["x", "y"]

[scheme]
order = 3

[time]
end = 0.1

[initial]
rho = "1 + 0.2 * sin(2 * pi * x)"
u = 1
p = 1

[exact]
rho = "1 + 0.2 * sin(2 * pi * (x - t))"
`;
