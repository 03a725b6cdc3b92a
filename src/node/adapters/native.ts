import { closeSync, fstatSync, readSync } from "node:fs";
import { createRequire } from "node:module";

/** The part of koffi used here. Typed by hand, since the build must work without the optional package. */
interface NativeLibrary {
  func(declaration: string): (...values: unknown[]) => number;
}

const libraries = new Map<string, NativeLibrary | null>();

/** Loads a shared library for the life of the process. Null if it, or koffi, is missing. */
export function loadLibrary(path: string): NativeLibrary | null {
  if (!libraries.has(path)) {
    try {
      libraries.set(path, createRequire(import.meta.url)("koffi").load(path));
    } catch {
      libraries.set(path, null);
    }
  }
  return libraries.get(path) ?? null;
}

/** Dawn says why it passes a driver over on stderr alone, among a dozen false warnings about its limits. */
export function capturingStderr<T>(action: () => T, hear: (text: string) => void = () => {}): T {
  const libc = loadLibrary("libc.so.6");
  if (!libc) return action();
  const dup2 = libc.func("int dup2(int, int)");
  const [saved, file] = [
    libc.func("int dup(int)")(2),
    libc.func("int memfd_create(const char *, int)")("dawn", 0),
  ];
  dup2(file, 2);
  try {
    return action();
  } finally {
    dup2(saved, 2);
    const text = Buffer.alloc(fstatSync(file).size);
    readSync(file, text, { position: 0 });
    for (const descriptor of [saved, file]) closeSync(descriptor);
    hear(text.toString());
  }
}

/** Drivers read their settings from the environment; the program's children should not inherit ours. */
export function withEnvironment<T>(variables: Record<string, string>, action: () => T): T {
  const earlier = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return action();
  } finally {
    for (const [name, value] of earlier) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
