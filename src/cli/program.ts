import { type Command, CommanderError } from "commander";
import { TenoError } from "../common/errors.ts";

/** Runs the command line's command, and turns a failure into a message and an exit code. */
export async function runProgram(program: Command): Promise<void> {
  // A closed pipe or terminal must not end a long run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof TenoError) {
    process.stderr.write(`error: ${error.message}\n`);
    return error.exitCode;
  }
  process.stderr.write(`error: ${error instanceof Error ? error.stack : error}\n`);
  return 1;
}
