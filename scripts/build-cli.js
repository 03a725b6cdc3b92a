// Bundles the command over tsc's output. Node takes a fifth of a second to load it as separate modules.
import { rmSync } from "node:fs";
import { build } from "esbuild";

const outdir = "dist/src/cli";
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: ["src/cli/main.ts"],
  outdir,
  bundle: true,
  splitting: true,
  platform: "node",
  format: "esm",
  packages: "external",
  logLevel: "warning",
});
