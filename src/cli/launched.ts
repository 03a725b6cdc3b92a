import type { Command } from "commander";
import { detectLaunch } from "../node/mpi/launch.ts";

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
