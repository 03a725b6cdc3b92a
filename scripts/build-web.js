// Bundles the browser app into dist/web, which `teno web` serves as it is.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const target = join(root, "dist/web");

/** The f64 answers that the tests hold the solver to are also those that the page checks a visitor's GPU against. */
function storedNorms() {
  const folder = join(root, "cases/norms");
  const read = (file) => [basename(file, ".json"), JSON.parse(readFileSync(join(folder, file), "utf8"))];
  return Object.fromEntries(readdirSync(folder).map(read));
}

function licences(inputs) {
  const folders = inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean);
  return [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(root, folder, file))}`),
  );
}

rmSync(target, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    page: "src/web/page/main.ts",
    style: "src/web/page/style.css",
    worker: "src/web/worker/main.ts",
  },
  outdir: join(target, "app"),
  bundle: true,
  splitting: true,
  format: "esm",
  minify: true,
  metafile: true,
  legalComments: "none",
  define: { STORED_NORMS: JSON.stringify(storedNorms()) },
  logLevel: "warning",
});
copyFileSync(join(root, "src/web/page/index.html"), join(target, "index.html"));
writeFileSync(join(target, "app/licences.txt"), licences(Object.keys(metafile.inputs)).join("\n\n"));
