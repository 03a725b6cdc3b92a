// Messages are written for the command line. A script hears them with the names of the library's options.

import { TenoError } from "./errors.ts";

/** Users' text in quotes, or a whole command, which both stay; or a flag, with a value that it may have. */
const PART =
  /"(?:[^"\\\n]|\\.)*"|teno run CASE .*|(?<![^\s(])--([a-z][a-z-]*)(?: (cpu|gpu|swiftshader|llvmpipe|0|record\.changes=)(?![\w/]))?(?![\w/])/g;
const SWITCHES = ["resume", "overwrite"];

function optionText(flag: string, value?: string): string {
  const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  if (value === undefined) return SWITCHES.includes(name) ? `${name}: true` : name;
  return `${name}: ${name === "set" ? `["${value}"]` : name === "steps" ? value : `"${value}"`}`;
}

/** Turns `--backend cpu` in an error's message into `backend: "cpu"`. Harmless when repeated. */
export function rewordForLibrary(error: unknown): void {
  if (!(error instanceof TenoError)) return;
  const { message, stack } = error;
  error.message = message.replace(PART, (part, flag?: string, value?: string) =>
    flag ? `\`${optionText(flag, value)}\`` : part,
  );
  error.stack = stack?.replace(message, () => error.message);
}

export function rethrowForLibrary(error: unknown): never {
  rewordForLibrary(error);
  throw error;
}
