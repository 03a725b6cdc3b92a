import { type Command, CommanderError } from "commander";
import { TenoError } from "../common/errors.ts";
import { writeFailure } from "../node/files/atomic-file.ts";
import { detectLaunch } from "../node/mpi/launch.ts";

/** Runs the command line's command, and turns a failure into a message and an exit code. */
export async function runProgram(program: Command): Promise<void> {
  // A closed pipe or terminal must not end a long run, but a report that a full disk has lost is a failure.
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (!["EPIPE", "EIO", "ERR_STREAM_DESTROYED"].includes(error.code ?? ""))
      process.exitCode = report(writeFailure("the report", error));
  });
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

/**
 * Under a launcher only `teno run` uses all ranks. Help, usage errors and the other commands are rank 0's,
 * and the rest leave with code 0, lest the launcher kill it before it is done. Call before adding commands.
 */
export function leaveOtherWorkToRankZero(program: Command): void {
  const launch = detectLaunch();
  if (!launch) return;
  if (launch.rank > 0) {
    program.configureOutput({ writeOut() {}, writeErr() {} }).exitOverride(() => process.exit(0));
  }
  program.hook("preAction", (_, command) => {
    if (command.name() === "run") return;
    if (launch.rank > 0) process.exit(0);
    process.env.TENO_MPI = "off";
  });
}
