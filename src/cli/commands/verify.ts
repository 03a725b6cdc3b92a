import { Argument, type Command, Option } from "commander";
import { MESH_KINDS } from "../../mesh/generators/spec.ts";
import type { GridKind } from "../../verify/grid-kinds.ts";
import { GRID_KINDS } from "../../verify/grid-kinds.ts";
import type { Row } from "../../verify/judge.ts";
import type { VerifyOptions } from "../../verify/run-studies.ts";
import { STUDIES } from "../../verify/studies.ts";
import {
  adapterOption,
  jsonOption,
  listOf,
  ORDERS,
  oneOf,
  SCHEMES,
  setOption,
  wholeNumber,
} from "../options.ts";
import { printNotices, printReport } from "../report.ts";
import { describeRow, rowText } from "./verify-table.ts";

const NAMES = [...Object.keys(STUDIES), "shear-layer", "stability"];

const HELP = `
Exits 1 when an order, an error or a growth rate is off, or noise grows. The order is fitted over all of the
meshes that run: without --full, the three coarsest, or all five for the vortex above order 4.

Examples:
  teno verify advection --full
  teno verify vortex --orders 5,6 --backend gpu
  teno verify advection --schemes teno,cweno,weno --meshes 20,40
  teno verify shear-layer --ratios 1,4 --meshes 44,88
  teno verify stability --shapes triangles --seeds 20`;

async function verify(
  name: string | undefined,
  options: VerifyOptions & { json?: boolean; seeds?: number; grids?: GridKind[]; ratios?: number[] },
): Promise<void> {
  const { planStudies, runStudies } = await import("../../verify/run-studies.ts");
  const { describeTrial, verifyStability } = await import("./verify-stability.ts");
  const { planLayers } = await import("../../verify/shear-layer.ts");
  const { describeLayer, verifyShearLayer } = await import("./verify-shear-layer.ts");
  const print = (text: string): void => void (options.json ? process.stderr : process.stdout).write(text);
  const plan = name && !(name in STUDIES) ? [] : planStudies(name ? [name] : Object.keys(STUDIES), options);
  const rows: Row[] = [];
  for await (const row of runStudies(plan, options)) {
    print(rowText(row, rows.at(-1)));
    printNotices(row.notices);
    rows.push(row);
  }
  // Meshes, schemes and settings that suit the convergence studies would make the others long or void.
  const joinsAll = !(name || options.meshes || options.schemes || options.shapes || options.set?.length);
  if (joinsAll) print("\n");
  const shearLayer =
    name === "shear-layer" || joinsAll
      ? await verifyShearLayer(planLayers(joinsAll ? { ratios: options.ratios } : options), options, print)
      : [];
  if (joinsAll) print("\n");
  const stability = name === "stability" || joinsAll ? await verifyStability(options, print) : [];
  const failures = [
    ...rows.flatMap((row) => row.failures.map((failure) => `${describeRow(row)}: ${failure}.`)),
    ...shearLayer.flatMap((row) => row.failures.map((failure) => `${describeLayer(row)}: ${failure}.`)),
    ...stability.flatMap((row) => row.failures.map((failure) => `${describeTrial(row)}: ${failure}.`)),
  ];
  const passed = failures.length === 0;
  printReport(
    options.json,
    { passed, backend: options.backend, rows, shearLayer, stability },
    () => `\n${passed ? "Passed" : "Failed"}.`,
  );
  for (const failure of failures) process.stderr.write(`error: ${failure}\n`);
  if (!passed) process.exitCode = 1;
}

export function registerVerify(program: Command): void {
  program
    .command("verify")
    .description("run studies of convergence, growth and stability, and print them beside the paper's tables")
    .addArgument(new Argument("[name]", `${NAMES.join(", ")} (default: all)`).argParser(oneOf(NAMES)))
    .option("--full", "orders 3 to 6 on all five meshes; for stability, 20 seeds and every grid")
    .option(
      "--orders <list>",
      ORDERS.join(", "),
      listOf((text) => Number(oneOf(ORDERS)(text))),
    )
    .option("--meshes <list>", "N for each edge length 1/N, as 20,40", listOf(wholeNumber(1)))
    .option("--schemes <list>", SCHEMES.join(", "), listOf(oneOf(SCHEMES)))
    .option("--shapes <list>", MESH_KINDS.join(", "), listOf(oneOf([...MESH_KINDS])))
    .option("--seeds <count>", "how many meshes of each shape the stability study tries", wholeNumber(1))
    .option(
      "--grids <list>",
      `the stability study's: ${GRID_KINDS.join(", ")} (default: plain)`,
      listOf(oneOf([...GRID_KINDS])),
    )
    .option(
      "--ratios <list>",
      "the shear layer's ratios of density, up to 10 (default: 1,2,10)",
      listOf(wholeNumber(1)),
    )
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
