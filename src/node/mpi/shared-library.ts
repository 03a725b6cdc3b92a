import { createRequire } from "node:module";

/** The part of koffi used here. Typed by hand, since the build must work without the optional package. */
export interface SharedLibrary {
  func(name: string, result: string, inputs: string[]): (...values: unknown[]) => number;
  /** The symbol's address. Throws if there is none. */
  symbol(name: string): bigint;
}

/** The first of `names` that loads and has the `required` symbol; or else a sentence that says why not. */
export function openLibrary(names: string[], required: string): { library?: SharedLibrary; reason?: string } {
  let koffi: { load(name: string, options: { global: boolean }): SharedLibrary };
  try {
    koffi = createRequire(import.meta.url)("koffi");
  } catch {
    return {
      reason: "The optional package koffi is missing; install teno-webgpu with its optional dependencies.",
    };
  }
  const reasons: string[] = [];
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for the library's symbols among the global ones.
      const library = koffi.load(name, { global: true });
      library.symbol(required);
      return { library };
    } catch (error) {
      reasons.push((error as Error).message);
    }
  }
  return { reason: `Tried ${names.join(", ")} (${reasons[0]}).` };
}
