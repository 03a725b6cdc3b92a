import { Argument, type Command, Option } from "commander";
import type { Row } from "../verify/judge.ts";
import type { VerifyOptions } from "../verify/run-studies.ts";
import { STUDIES } from "../verify/studies.ts";
import {
  adapterOption,
  jsonOption,
  listOf,
  ORDERS,
  oneOf,
  SCHEMES,
  setOption,
  wholeNumber,
} from "./options.ts";
import { printNotices, printReport } from "./report.ts";
import { describeRow, rowText } from "./verify-table.ts";

const NAMES = Object.keys(STUDIES);
const SHAPES = [...new Set(Object.values(STUDIES).flatMap((study) => Object.keys(study.meshes)))];

const HELP = `
Exits 1 when an order or an error is off. The order is fitted over all of the meshes that run:
without --full, the three coarsest, or all five for the vortex above order 4.

Examples:
  teno verify advection --full
  teno verify vortex --orders 5,6 --backend gpu
  teno verify advection --schemes teno,cweno,weno --meshes 20,40`;

async function verify(name: string | undefined, options: VerifyOptions & { json?: boolean }): Promise<void> {
  const { planStudies, runStudies } = await import("../verify/run-studies.ts");
  const rows: Row[] = [];
  for await (const row of runStudies(planStudies(name ? [name] : NAMES, options), options)) {
    (options.json ? process.stderr : process.stdout).write(rowText(row, rows.at(-1)));
    printNotices(row.notices);
    rows.push(row);
  }
  const failures = rows.flatMap((row) => row.failures.map((failure) => `${describeRow(row)}: ${failure}.`));
  const passed = failures.length === 0;
  printReport(
    options.json,
    { passed, backend: options.backend, rows },
    () => `\n${passed ? "Passed" : "Failed"}.`,
  );
  for (const failure of failures) process.stderr.write(`error: ${failure}\n`);
  if (!passed) process.exitCode = 1;
}

export function registerVerify(program: Command): void {
  program
    .command("verify")
    .description("run convergence studies, and print them beside the paper's tables")
    .addArgument(new Argument("[name]", `${NAMES.join(", ")} (default: all)`).argParser(oneOf(NAMES)))
    .option("--full", "orders 3 to 6 on all five meshes")
    .option(
      "--orders <list>",
      ORDERS.join(", "),
      listOf((text) => Number(oneOf(ORDERS)(text))),
    )
    .option("--meshes <list>", "N for each edge length 1/N, as 20,40", listOf(wholeNumber(1)))
    .option("--schemes <list>", SCHEMES.join(", "), listOf(oneOf(SCHEMES)))
    .option("--shapes <list>", SHAPES.join(", "), listOf(oneOf(SHAPES)))
    .addOption(setOption())
    .addOption(
      new Option("--backend <name>", "cpu is f64; gpu is f32, and is judged only down to its rounding")
        .choices(["cpu", "gpu"])
        .default("cpu"),
    )
    .addOption(adapterOption())
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(verify);
}
