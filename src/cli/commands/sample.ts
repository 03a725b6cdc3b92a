import { type Command, InvalidArgumentError } from "commander";
import { splitAtCommas } from "../../common/split-list.ts";
import type { SampleOptions } from "../../node/results/measure-options.ts";
import { finiteNumber, refuseRepeats, toNumber, wholeNumber } from "../options.ts";
import { printNotices } from "../report.ts";

const EXAMPLES = `
Examples:
  teno sample out/sod --from 0,0.1 --to 1,0.1 > profile.csv
  teno sample out/wing --from 2,-1 --to 2,1 --points 400 --field "rho*u,mach"`;

function point(text: string): number[] {
  const coordinates = text.split(",").map(toNumber);
  if ([2, 3].includes(coordinates.length) && !coordinates.some(Number.isNaN)) return coordinates;
  throw new InvalidArgumentError("Give x,y or x,y,z.");
}

export function registerSample(program: Command): void {
  const command = program
    .command("sample")
    .description("print a run's fields along a line, as CSV")
    .argument("<dir>", "output folder of a run, or one of its .vtu files")
    .requiredOption("--from <x,y[,z]>", "the first point", point)
    .requiredOption("--to <x,y[,z]>", "the last point", point)
    .option("--points <count>", "number of evenly spaced points (default: 101)", wholeNumber(1))
    .option(
      "--field <list>",
      "fields or expressions (default: the primitive variables and scalars)",
      splitAtCommas,
    )
    .option("--time <t>", "take the snapshot nearest this time (default: the last)", finiteNumber)
    .addHelpText("after", EXAMPLES);
  refuseRepeats(command).action(async (path: string, options: SampleOptions) => {
    const { sampleRun } = await import("../../node/results/measure.ts");
    const { csvColumns } = await import("../../output/csv.ts");
    process.stdout.write(
      csvColumns(await sampleRun(path, { ...options, onNotice: (notice) => printNotices([notice]) })),
    );
  });
}
