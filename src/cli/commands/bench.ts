import { type Command, InvalidArgumentError, Option } from "commander";
import { describeRow, PATTERNS, WORKLOADS } from "../../bench/plan.ts";
import type { BenchOptions } from "../../bench/suite.ts";
import { InputError } from "../../common/errors.ts";
import { formatCount } from "../../common/format.ts";
import {
  adapterOption,
  backendOption,
  jsonOption,
  listOf,
  ORDERS,
  oneOf,
  SCHEMES,
  wholeNumber,
} from "../options.ts";
import { formatTable, printNotices, printReport } from "../report.ts";
import { benchText, byLevelText, comparisonText, preamble, timeToErrorText } from "./bench-table.ts";

const CASES = Object.keys(WORKLOADS);
const VARIABLES = ["characteristic", "conserved"];
const FINISHES = ["project", "run", "skip"];
const MIN_CELLS = 100;
/** Ten times the reference's own error. */
const MIN_ERROR = 2e-4;

const HELP = `
With no list given, a standard suite runs in a minute or two. Otherwise every combination runs,
with khi-varying, teno, order 5, characteristic variables and an irregular mesh for what is left out.

Examples:
  teno bench --orders 3,4,5,6 --cells 20000,200000
  teno bench --cases khi-varying,dmr --schemes teno,cweno --json
  teno bench --cases dmr --patterns irregular,tiled --finish run
  teno bench --to-error 0.002 --orders 4,5
  teno bench --levels 1,2,3
  teno bench --check
  teno bench --compare before.json after.json`;

const SUITE_OPTIONS = ["cases", "cells", "repeats", "steps", "finish", "bandwidth"];
const TIMING_OPTIONS = [...SUITE_OPTIONS, "schemes", "orders", "variables", "patterns", "toError", "levels"];

function parseError(text: string): number {
  const error = Number(text);
  if (Number.isFinite(error) && error >= MIN_ERROR) return error;
  throw new InvalidArgumentError(`Give a number, ${MIN_ERROR} or more.`);
}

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
      listOf(wholeNumber(MIN_CELLS)),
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
    .addOption(
      new Option(
        "--to-error [error]",
        "time khi-smooth on ever finer meshes, until its density has this L1 error",
      )
        .preset("0.002")
        .argParser(parseError)
        .conflicts(SUITE_OPTIONS),
    )
    .addOption(
      new Option("--levels [list]", "time dmr-adaptive with each of these counts of levels")
        .preset("1,2,3")
        .argParser(listOf(wholeNumber(1)))
        .conflicts([...SUITE_OPTIONS, "toError"]),
    )
    .addOption(
      new Option("--check", "time nothing, and check that the adapter's answers are right").conflicts(
        TIMING_OPTIONS,
      ),
    )
    .addOption(
      new Option("--compare <files...>", "set two saved --json reports side by side").conflicts([
        ...TIMING_OPTIONS,
        "check",
        "backend",
        "adapter",
      ]),
    )
    .addOption(backendOption())
    .addOption(adapterOption())
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action((flags: BenchFlags) => {
      if (flags.compare) return compare(flags.compare, flags);
      if (flags.toError) return reachError(flags.toError, flags);
      if (flags.levels) return timeLevels(flags.levels, flags);
      return flags.check ? check(flags) : time(flags);
    });
}

type BenchFlags = BenchOptions & {
  json?: boolean;
  check?: boolean;
  compare?: string[];
  toError?: number;
  levels?: number[];
};

async function time(flags: BenchFlags): Promise<void> {
  const { runBench } = await import("../../bench/suite.ts");
  const report = await runBench(flags, (text) => process.stderr.write(`${text}\n`));
  printReport(flags.json, report, () => benchText(report));
  printNotices(report.warnings);
  for (const failure of report.failures) {
    process.stderr.write(
      `error: ${describeRow(failure)}, ${formatCount(failure.cells)} cells: ${failure.error}\n`,
    );
    process.exitCode ??= failure.exitCode;
  }
}

async function reachError(error: number, flags: BenchFlags): Promise<void> {
  const { timeToError } = await import("../../bench/time-to-error.ts");
  const report = await timeToError(error, flags, (text) => process.stderr.write(`${text}\n`));
  printReport(flags.json, report, () => timeToErrorText(report));
  if (report.timeToError.every(({ atError }) => atError)) return;
  process.stderr.write(
    `error: A scheme's finest mesh has an error above ${error}. Give a greater --to-error.\n`,
  );
  process.exitCode = 1;
}

async function timeLevels(counts: number[], flags: BenchFlags): Promise<void> {
  const { timeByLevel } = await import("../../bench/by-level.ts");
  const report = await timeByLevel(counts, flags, (text) => process.stderr.write(`${text}\n`));
  printReport(flags.json, report, () => byLevelText(report));
}

async function check({ backend, adapter, json }: BenchFlags): Promise<void> {
  if (backend === "cpu")
    throw new InputError("--check holds an adapter to the cpu back end's answers. Leave out --backend cpu.");
  const { checkAdapter } = await import("../../bench/check-adapter.ts");
  const { checkCells } = await import("../../bench/check.ts");
  const report = await checkAdapter(adapter, (done) =>
    process.stderr.write(`Checked ${done.case} against ${done.against}\n`),
  );
  const table = formatTable([["case", "against", "difference", ""], ...report.checks.map(checkCells)]);
  const verdict = report.passed
    ? "Passed."
    : "Failed. Do not trust this adapter: update its driver, or use another.";
  printReport(json, report, () => `${preamble(report)}\n\n${table}\n\n${verdict}`);
  if (!report.passed) process.exitCode = 1;
}

async function compare(files: string[], { json }: BenchFlags): Promise<void> {
  const comparison = await (await import("../../bench/compare.ts")).compareReports(files);
  printReport(json, comparison, () => comparisonText(comparison));
}
