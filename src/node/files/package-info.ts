import { createRequire } from "node:module";

/** The package refers to itself by name, which holds in src/ and in dist/ alike. */
export function packageVersion(): string {
  return createRequire(import.meta.url)("teno-webgpu/package.json").version;
}
