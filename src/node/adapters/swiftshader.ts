import { createHash } from "node:crypto";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { parseTar } from "nanotar";
import { loadLibrary } from "./native.ts";

const LOADER = "libvulkan.so.1";
const MANIFEST = "vk_swiftshader_icd.json";
const FILES = [LOADER, MANIFEST, "libvk_swiftshader.so"];

let manifest: string | null | undefined;

/** Makes the SwiftShader of `@sparticuz/chromium` loadable, and gives its Vulkan manifest. Null where there is none. */
export function prepareSwiftShader(): string | null {
  if (manifest !== undefined) return manifest;
  const archive = findArchive();
  const folder = archive && unpackOnce(readFileSync(archive), cacheRoots());
  // Dawn opens the loader by its bare name, which also matches a library that the process already holds.
  if (folder && !loadLibrary(LOADER)) loadLibrary(join(folder, LOADER));
  manifest = folder && join(folder, MANIFEST);
  return manifest;
}

function findArchive(): string | null {
  if (process.platform !== "linux" || process.arch !== "x64") return null;
  const searched = createRequire(import.meta.url).resolve.paths("@sparticuz/chromium") ?? [];
  return (
    searched.map((folder) => join(folder, "@sparticuz/chromium/bin/swiftshader.tar.br")).find(existsSync) ??
    null
  );
}

function cacheRoots(): string[] {
  const roots = [join(tmpdir(), `teno-webgpu-${process.getuid?.()}`)];
  try {
    const chosen = process.env.XDG_CACHE_HOME;
    roots.unshift(join(chosen && isAbsolute(chosen) ? chosen : join(homedir(), ".cache"), "teno-webgpu"));
  } catch {
    // A container's user may have no home.
  }
  return roots;
}

/** The folder with the archive's driver, under the first root that is writable and this user's alone. */
export function unpackOnce(archive: Buffer, roots: string[]): string | null {
  const name = `swiftshader-${createHash("sha256").update(archive).digest("hex").slice(0, 16)}`;
  for (const root of roots) {
    const folder = join(root, name);
    try {
      mkdirSync(root, { recursive: true, mode: 0o700 });
      if (!isPrivate(root)) continue;
      if (!isComplete(folder)) unpack(archive, folder);
      if (isPrivate(folder)) return folder;
    } catch {
      // Read-only or full: the next root may do.
    }
  }
  return null;
}

/** Code is loaded from this folder, so nobody else may be able to write there. */
function isPrivate(folder: string): boolean {
  const status = lstatSync(folder);
  return status.isDirectory() && status.uid === process.getuid?.() && (status.mode & 0o022) === 0;
}

function isComplete(folder: string): boolean {
  return FILES.every((file) => existsSync(join(folder, file)));
}

/** Each file appears whole, by a rename, so processes may race and a partly cleaned cache mends itself. */
function unpack(archive: Buffer, folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const staging = mkdtempSync(`${folder}-`);
  try {
    // The parser reads the whole ArrayBuffer, of which a Buffer may be only a part.
    for (const { name, data } of parseTar(new Uint8Array(brotliDecompressSync(archive)))) {
      if (!data || !FILES.includes(name)) continue;
      writeFileSync(join(staging, name), data, { mode: 0o700, flush: true });
      renameSync(join(staging, name), join(folder, name));
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
