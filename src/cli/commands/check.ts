import type { Command } from "commander";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { InputError } from "../../common/errors.ts";
import { formatBytes, formatCount, formatNumber } from "../../common/format.ts";
import type { CheckReport } from "../../node/case/case-check.ts";
import { schemeName } from "../../scheme/options.ts";
import { jsonOption, setOption } from "../options.ts";
import { formatTable, printNotices, printReport } from "../report.ts";

export function registerCheck(program: Command): void {
  program
    .command("check")
    .description("validate a case and its mesh, and estimate steps and memory, without running")
    .argument("<case>", "a case file, or the name of a shipped case")
    .addOption(setOption())
    .option("--wgsl <dir>", "also write the kernels that a hardware GPU would compile, as .wgsl files")
    .addOption(jsonOption())
    .action(async (input: string, { set, json, wgsl }: { set?: string[]; json?: boolean; wgsl?: string }) => {
      const { checkCase } = await import("../../node/case/case-check.ts");
      const { prepared, report } = await checkCase(input, { set }).catch((error: unknown) => {
        if (json && error instanceof InputError)
          printReport(json, { valid: false, errors: error.message.split("\n") }, String);
        throw error;
      });
      printNotices(report.notices);
      const kernels =
        wgsl === undefined
          ? undefined
          : await (await import("../../node/case/kernel-files.ts")).writeKernels(prepared, wgsl);
      const written = kernels ? `\nWrote ${kernels.length} kernels to ${wgsl}.` : "";
      printReport(json, { ...report, kernels }, () => describe(prepared, report) + written);
    });
}

function describe({ case: { source }, problem }: PreparedCase, report: CheckReport): string {
  const { scheme, equations, integrator, cfl, isCflGiven, endTime } = problem;
  const method = [
    ...(equations.isGas ? [scheme.variables] : []),
    ...(equations.fluxes.length > 0 ? [scheme.flux, ...(scheme["low-mach"] ? ["low-mach"] : [])] : []),
  ];
  const boundaries = report.boundaries.map(({ type, faces }) => `${formatCount(faces)} ${type}`);
  const steps =
    report.dt === null
      ? `at most ${formatCount(report.steps)}, to a steady state`
      : `about ${formatCount(report.steps)} to t = ${formatNumber(endTime)}, if Δt stays at ${formatNumber(report.dt, 3)}`;
  const table = formatTable([
    ["Mesh", `${formatCount(report.cells)} cells in ${report.dimension}D`],
    ["Boundary faces", boundaries.join(", ") || "none: all sides are periodic"],
    [
      "Method",
      [
        equations.type,
        schemeName(scheme),
        ...method,
        integrator,
        `CFL ${isCflGiven ? "" : "up to "}${cfl}`,
      ].join(", "),
    ],
    ["Steps", steps],
    ["Snapshots", `${formatCount(report.snapshots)}, of about ${formatBytes(report.outputBytes)} in all`],
    ["Device memory", `about ${formatBytes(report.deviceBytes)}`],
  ]);
  return `${source} is valid.\n${table}`;
}
