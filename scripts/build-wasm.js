// Compiles src/reconstruction/wasm to WebAssembly.
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(`../src/reconstruction/wasm/${name}`, import.meta.url));
const target = here("../wasm.generated.ts");
const built = statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (readdirSync(here(".")).some((name) => statSync(here(name)).mtimeMs > built)) {
  const { main } = await import("assemblyscript/asc");
  const options = ["-O3", "--runtime", "stub", "--enable", "simd", "--noAssert", "--outFile", "out.wasm"];
  // As text in a module, it loads the same way in Node, in a worker and in a browser.
  const writeFile = (_name, bytes) =>
    writeFileSync(target, `export const WASM_BASE64: string = "${Buffer.from(bytes).toString("base64")}";\n`);
  const { error } = await main(["index.ts", "--baseDir", here("."), ...options], {
    stderr: process.stderr,
    writeFile,
  });
  if (error) throw error;
}
