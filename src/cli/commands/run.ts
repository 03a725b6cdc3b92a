import type { Command } from "commander";
import { formatCount, formatNumber } from "../../common/format.ts";
import type { BackendFactory } from "../../node/engines/backends.ts";
import { detectLaunch } from "../../node/mpi/launch.ts";
import { schemeName } from "../../scheme/options.ts";
import type { RunOptions } from "../../simulation/options.ts";
import type { Summary } from "../../simulation/results/summary.ts";
import { resumeInFreshProcess } from "../fresh-process.ts";
import { adapterOption, backendOption, jsonOption, setOption, wholeNumber } from "../options.ts";
import { formatDuration, labelled, printReport } from "../report.ts";
import { onStopSignal } from "../signals.ts";

type RunFlags = Pick<RunOptions, "out" | "set" | "backend" | "adapter" | "steps" | "resume" | "overwrite"> & {
  json?: boolean;
};

const UNSETTLED_EXIT_CODE = 5;

const EXAMPLES = `
Examples:
  teno run dmr
  teno run dmr --set scheme.order=6 --set mesh.h=0.01 --out out/fine
  teno run out/wing --resume --set time.end=2`;

export function registerRun(program: Command): void {
  program
    .command("run")
    .description("run a case, and write snapshots, a picture, a history and a checkpoint")
    .argument("<case>", "a TOML case file, the name of a shipped case, or with --resume a run's folder")
    .option("--out <dir>", "output folder (default: out/<case name>)")
    .addOption(setOption())
    .addOption(backendOption())
    .addOption(adapterOption())
    .option("--steps <count>", "stop after this many more steps", wholeNumber(0))
    .option("--resume", "go on from the checkpoint in the output folder")
    .option("--overwrite", "replace an earlier run's files in the output folder")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(runOnAllRanks);
}

async function runOnAllRanks(input: string, flags: RunFlags): Promise<void> {
  const launch = detectLaunch();
  if (!launch) return runCommand(input, flags);
  const { runOnRanks } = await import("../../node/mpi/session.ts");
  return runOnRanks(launch, (openBackend) => runCommand(input, flags, openBackend));
}

async function runCommand(
  input: string,
  { json, ...flags }: RunFlags,
  openBackend?: BackendFactory,
): Promise<void> {
  const display = new (await import("../progress-display.ts")).ProgressDisplay();
  const { runToOutcome } = await import("../../node/run/run.ts");
  const controller = new AbortController();
  const options: RunOptions = {
    ...flags,
    signal: controller.signal,
    onProgress: (progress) => display.show(progress),
    onNotice: (notice) => display.print(labelled(notice)),
  };
  // Until the start there is nothing to save, and a handler would make a signal wait for a long meshing.
  const onStart = (start: Summary): void => {
    onStopSignal((name) => {
      display.print(`${name}: writing a checkpoint and stopping.`);
      controller.abort();
    });
    display.print(opening(start));
  };
  const outcome = await runToOutcome(input, options, { onStart, openBackend }).finally(() => display.clear());
  // A rank cannot leave its launcher's job.
  if (!openBackend && (await resumeInFreshProcess(outcome, flags.steps))) return;
  const { summary, interruption, folder } = outcome;
  const isPaused = summary.status === "stopped" && (controller.signal.aborted || flags.steps !== undefined);
  printReport(json, summary, () => closing(summary, folder, isPaused));
  if (summary.status === "failed") throw interruption?.error;
  if (summary.unsettled) process.exitCode = UNSETTLED_EXIT_CODE;
}

function opening({ case: name, cells, scheme, adapter, backend, ranks, resumedFrom }: Summary): string {
  const device = adapter ? ` on ${adapter.name}${adapter.software ? ", a software adapter" : ""}` : "";
  const spread = ranks > 1 ? `, ${ranks} ranks` : "";
  const resumed = resumedFrom === undefined ? "" : `; resuming at step ${formatCount(resumedFrom)}`;

  return `${name}: ${formatCount(cells)} cells, ${schemeName(scheme)}, ${backend} back end${device}${spread}${resumed}`;
}

function closing(summary: Summary, folder: string, isPaused: boolean): string {
  const { status, steps, time, residual, retries, errors = {}, forces = {}, coefficients = {} } = summary;
  const verb = { finished: "Finished", stopped: "Stopped", failed: "Failed" }[status];
  const where =
    residual === undefined ? `t = ${formatNumber(time, 6)}` : `residual ${formatNumber(residual, 3)}`;
  const redone = retries > 0 ? ` (retries: ${formatCount(retries)})` : "";
  return [
    `${verb} at ${where} after ${formatCount(steps)} ${steps === 1 ? "step" : "steps"}${redone}.`,
    `Set-up ${formatDuration(summary.setupSeconds)}, stepping ${formatDuration(summary.steppingSeconds)}, ` +
      `${formatCount(summary.nsPerCellStep)} ns per cell per step.`,
    ...Object.entries(errors).map(
      ([name, { l1, l2, linf }]) =>
        `Error in ${name}: L1 ${l1.toExponential(3)}, L2 ${l2.toExponential(3)}, Linf ${linf.toExponential(3)}`,
    ),
    ...Object.entries(forces).map(
      ([name, force]) =>
        `Force on ${name}: ${force.map((component) => formatNumber(component, 6)).join(", ")}`,
    ),
    ...Object.entries(coefficients).map(
      ([name, values]) =>
        `Coefficients of ${name}: ${Object.entries(values)
          .map(([key, value]) => `${key} ${formatNumber(value, 5)}`)
          .join(", ")}`,
    ),
    ...(summary.solution
      ? [`Outputs are in ${folder}; open solution.pvd in ParaView, or try teno plot.`]
      : []),
    ...(isPaused ? [`To go on: teno run ${folder} --resume`] : []),
  ].join("\n");
}
