import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// The package refers to itself by name, which holds in the source, in dist/ and in the command's bundle alike.
const MANIFEST = "teno-webgpu/package.json";
const require = createRequire(import.meta.url);

export const packageVersion = (): string => require(MANIFEST).version;

export const packagePath = (path: string): string => join(dirname(require.resolve(MANIFEST)), path);
