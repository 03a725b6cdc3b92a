import type { Command } from "commander";
import { splitAtCommas } from "../../common/split-list.ts";
import type { MeasureOptions } from "../../node/results/measure-options.ts";
import { finiteNumber, jsonOption, refuseRepeats } from "../options.ts";
import { formatNorms, formatTable, printNotices, printReport } from "../report.ts";

const EXAMPLES = `
Examples:
  teno compare out/coarse out/fine
  teno compare out/teno5 out/cweno5 --field mach,vorticity --json`;

export function registerCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("print the differences between two runs, on any two meshes")
    .argument("<a>", "output folder of a run, or one of its .vtu files")
    .argument("<b>", "the same of another")
    .option(
      "--field <list>",
      "fields or expressions (default: the primitive variables and scalars)",
      splitAtCommas,
    )
    .option("--time <t>", "take each run's snapshot nearest this time (default: the last)", finiteNumber)
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES);
  refuseRepeats(command).action(
    async (a: string, b: string, { json, ...options }: MeasureOptions & { json?: boolean }) => {
      const { compareRuns } = await import("../../node/results/measure.ts");
      const norms = await compareRuns(a, b, { ...options, onNotice: (notice) => printNotices([notice]) });
      const rows = Object.entries(norms).map(([name, each]) => [name, ...formatNorms(each)]);
      printReport(json, norms, () => formatTable([["Field", "L1", "L2", "Linf"], ...rows], "lrrr"));
    },
  );
}
