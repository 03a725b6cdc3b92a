import type { Command } from "commander";
import { PATTERNS, WORKLOADS } from "../bench/plan.ts";
import type { BenchOptions } from "../bench/suite.ts";
import { formatCount } from "../common/format.ts";
import { benchText } from "./bench-table.ts";
import {
  adapterOption,
  backendOption,
  jsonOption,
  listOf,
  ORDERS,
  oneOf,
  SCHEMES,
  wholeNumber,
} from "./options.ts";
import { printReport } from "./report.ts";

const CASES = Object.keys(WORKLOADS);
const VARIABLES = ["characteristic", "conserved"];
const FINISHES = ["project", "run", "skip"];
const LEAST_CELLS = 100;

const HELP = `
With no list given, a standard suite runs in a minute or two. Otherwise every combination runs,
with khi-varying, teno, order 5, characteristic variables and an irregular mesh for what is left out.

Examples:
  teno bench --orders 3,4,5,6 --cells 20000,200000
  teno bench --cases khi-varying,dmr --schemes teno,cweno --json
  teno bench --cases dmr --patterns irregular,tiled --finish run`;

export function registerBench(program: Command): void {
  program
    .command("bench")
    .description("measure speed and memory on this machine")
    .option("--cases <list>", CASES.join(", "), listOf(oneOf(CASES)))
    .option("--schemes <list>", SCHEMES.join(", "), listOf(oneOf(SCHEMES)))
    .option(
      "--orders <list>",
      ORDERS.join(", "),
      listOf((text) => Number(oneOf(ORDERS)(text))),
    )
    .option("--variables <list>", VARIABLES.join(", "), listOf(oneOf(VARIABLES)))
    .option("--patterns <list>", PATTERNS.join(", "), listOf(oneOf([...PATTERNS])))
    .option(
      "--cells <list>",
      "mesh sizes, as 20000,200000 (default: sized to the adapter)",
      listOf(wholeNumber(LEAST_CELLS)),
    )
    .option("--repeats <count>", "timed repeats of each row", wholeNumber(1), 5)
    .option("--steps <count>", "steps in a repeat (default: about 0.3 s of them)", wholeNumber(1))
    .option(
      "--finish <how>",
      "the time to finish each case: project it from its start, run it all, or skip it",
      oneOf(FINISHES),
      "project",
    )
    .option("--no-bandwidth", "skip the adapter's streaming bandwidth")
    .addOption(backendOption())
    .addOption(adapterOption())
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(async (options: BenchOptions & { json?: boolean }) => {
      const { describeRow, runBench } = await import("../bench/suite.ts");
      const report = await runBench(options, (text) => process.stderr.write(`${text}\n`));
      printReport(options.json, report, () => benchText(report));
      for (const failure of report.failures) {
        process.stderr.write(
          `error: ${describeRow(failure)}, ${formatCount(failure.cells)} cells: ${failure.error}\n`,
        );
        process.exitCode ??= failure.exitCode;
      }
    });
}
