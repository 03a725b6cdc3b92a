import { closeSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import { devNull } from "node:os";

/** The part of koffi used here. Typed by hand, since the build must work without the optional package. */
interface NativeLibrary {
  func(declaration: string): (...values: number[]) => number;
}

const STDERR = 2;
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

function bindDescriptorCalls(): Record<"dup" | "dup2" | "close", (...values: number[]) => number> | null {
  // On Windows each module may have its own C runtime, and _dup2 in one closes the handle that the others hold.
  if (process.platform === "win32") return null;
  const libc = loadLibrary(process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6");
  if (!libc) return null;
  return {
    dup: libc.func("int dup(int)"),
    dup2: libc.func("int dup2(int, int)"),
    close: libc.func("int close(int)"),
  };
}

let descriptorCalls: ReturnType<typeof bindDescriptorCalls> | undefined;

/**
 * Discards what native code writes to stderr during `action`. The action must be synchronous,
 * so that nothing of the program's own output is lost with it.
 */
export function withoutNativeWarnings<T>(action: () => T): T {
  descriptorCalls ??= bindDescriptorCalls();
  const saved = descriptorCalls?.dup(STDERR) ?? -1;
  if (!descriptorCalls || saved < 0) return action();
  try {
    const sink = openSync(devNull, "w");
    descriptorCalls.dup2(sink, STDERR);
    closeSync(sink);
    return action();
  } finally {
    descriptorCalls.dup2(saved, STDERR);
    descriptorCalls.close(saved);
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
