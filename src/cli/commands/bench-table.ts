import type { LevelsReport } from "../../bench/by-level.ts";
import type { Comparison, Pair } from "../../bench/compare.ts";
import { describeRow } from "../../bench/plan.ts";
import type { Platform } from "../../bench/platform.ts";
import type { BenchReport, Row } from "../../bench/suite.ts";
import type { ErrorReport, ErrorRow } from "../../bench/time-to-error.ts";
import { formatBytes, formatCount, formatNumber } from "../../common/format.ts";
import { formatTable } from "../report.ts";

/** Two lines of heading, and the row's entry; null where it has none. */
type Column = [string, string, (row: Row) => string | null];

const microseconds = (nanoseconds: number): string =>
  nanoseconds >= 1e5 ? formatCount(nanoseconds / 1e3) : (nanoseconds / 1e3).toPrecision(3);
const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;
const optional = (value: number | null | undefined, format: (value: number) => string): string | null =>
  value === null || value === undefined ? null : format(value);

const LABELS: Column[] = [
  ["", "case", (row) => row.case],
  ["", "scheme", (row) => `${row.scheme.toUpperCase()}${row.order}`],
  ["", "variables", (row) => row.variables],
  ["", "mesh", (row) => row.pattern],
  ["", "cells", (row) => formatCount(row.cells)],
];

const SPEED: Column[] = [
  ["", "steps", (row) => formatCount(row.steps)],
  ["grind", "ns", (row) => formatNumber(row.grindNs, 3)],
  ["wall", "µs", (row) => microseconds(row.wallNsPerCellStep.median)],
  ["", "spread", (row) => percent(row.wallNsPerCellStep.spread)],
  ["CPU", "µs", (row) => microseconds(row.cpuNsPerCellStep.median)],
  ["", "spread", (row) => percent(row.cpuNsPerCellStep.spread)],
  ["bytes", "a stage", (row) => optional(row.varying ? row.bytesPerCellStage : null, formatCount)],
  ["share of", "bandwidth", (row) => optional(row.bandwidthShare, percent)],
];

const seconds = (value: number): string => (value >= 100 ? formatCount(value) : value.toPrecision(3));

const FINISH: Column[] = [
  ["", "integrator", (row) => row.finish?.integrator ?? null],
  ["", "steps", (row) => optional(row.finish?.steps, formatCount)],
  ["wall", "s", (row) => optional(row.finish?.wallSeconds, seconds)],
  ["CPU", "s", (row) => optional(row.finish?.cpuSeconds, seconds)],
  ["start", "s", (row) => optional(row.finish?.startSeconds, seconds)],
  [
    "",
    "basis",
    (row) =>
      optional(row.finish?.measuredShare, (fraction) =>
        fraction < 1 ? `projected from ${formatNumber(100 * fraction, 2)}%` : "measured",
      ),
  ],
];

const COSTS: Column[] = [
  ["wall", "µs/cell", (row) => microseconds(row.setupWallNsPerCell)],
  ["CPU", "µs/cell", (row) => microseconds(row.setupCpuNsPerCell)],
  ["shaders", "s", (row) => optional(row.compileSeconds, (value) => value.toFixed(1))],
  ["device", "B/cell", (row) => optional(row.deviceBytesPerCell || null, formatCount)],
  ["process", "peak", (row) => formatBytes(row.peakProcessBytes)],
];

function kernelColumns(rows: Row[]): Column[] {
  const names = new Set(rows.flatMap((row) => Object.keys(row.kernelNsPerCellStep ?? {})));
  return [...names].map((name) => [
    "",
    name,
    (row) => optional(row.kernelNsPerCellStep?.[name], microseconds),
  ]);
}

/** Leaves out empty columns, and is itself empty if all are. */
function section(title: string, rows: Row[], figures: Column[]): string {
  const filled = figures.filter(([, , entry]) => rows.some((row) => entry(row) !== null));
  if (filled.length === 0) return "";
  const columns = [...LABELS, ...filled];
  const headings = [columns.map(([upper]) => upper), columns.map(([, lower]) => lower)].filter((line) =>
    line.some(Boolean),
  );
  const entries = rows.map((row) => columns.map(([, , entry]) => entry(row) ?? "-"));
  return `${title}\n${formatTable([...headings, ...entries], "llll".padEnd(columns.length, "r"))}`;
}

export function preamble({
  version,
  date,
  machine,
  adapter,
  api,
  driver,
  bandwidth,
  host,
}: Platform & Partial<BenchReport>): string {
  const lines = [
    ["Measured", `${date.slice(0, 10)}, teno ${version}`],
    ["Machine", `${machine.cpu}, ${machine.cores} cores, ${machine.platform}, Node ${machine.node}`],
    [
      "Back end",
      adapter ? `gpu (f32) on ${adapter.name}, ${adapter.software ? "software" : "hardware"}` : "cpu (f64)",
    ],
  ];
  if (adapter) lines.push(["Driver", `${driver}, through ${api}`]);
  if (host) {
    const [asleep, awake] = [host.nsPerStage, host.nsPerStageWithoutSleep].map(microseconds);
    lines.push(["Host alone", `${asleep} µs a stage, or ${awake} µs without sleeping blocks`]);
  }
  if (bandwidth) {
    const { bytesPerSecond, memory, sweepBytes } = bandwidth;
    const rate = `${formatNumber(bytesPerSecond.median / 1e9, 3)} GB/s, spread ${percent(bytesPerSecond.spread)}`;
    lines.push(["Bandwidth", `${rate}, reading ${formatBytes(sweepBytes)} of ${memory}s`]);
  }
  return formatTable(lines);
}

export function benchText(report: BenchReport): string {
  const { rows, repeats } = report;
  const rowsThatVary = (varying: boolean): Row[] => rows.filter((row) => row.varying === varying);
  return [
    preamble(report),
    section(
      `Per cell per step of SSP-RK3, every cell's state varying (median of ${repeats})`,
      rowsThatVary(true),
      SPEED,
    ),
    section(
      "Per cell per step of SSP-RK3, first steps of cases that may gain from uniform regions",
      rowsThatVary(false),
      SPEED,
    ),
    section("Time to finish the case with its own integrator and step, set-up included", rows, FINISH),
    section("Set-up with meshing, shader compilation apart, and memory", rows, COSTS),
    section("Time by kernel, µs per cell per step", rows, kernelColumns(rows)),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function errorLines(
  { scheme, order, variables, pattern, runs, atError }: ErrorRow,
  error: number,
): string[][] {
  const labels = [`${scheme.toUpperCase()}${order}`, variables, pattern];
  const line = (h: string, reached: number, cost: NonNullable<ErrorRow["atError"]>): string[] => [
    ...labels,
    h,
    formatCount(cost.cells),
    reached.toExponential(2),
    seconds(cost.wallSeconds),
    seconds(cost.cpuSeconds),
  ];
  const lines = runs.map((run) => line(`1/${Math.round(1 / run.h)}`, run.error, run));
  return atError && runs.length > 1 ? [...lines, line("interpolated", error, atError)] : lines;
}

export function timeToErrorText(report: ErrorReport): string {
  const { error, timeToError } = report;
  const heading = ["scheme", "variables", "mesh", "h", "cells", "error", "wall s", "CPU s"];
  const table = formatTable([heading, ...timeToError.flatMap((row) => errorLines(row, error))], "llllrrrr");
  const title = `Time to an L1 error of ${error} in the density of ${report.case}, set-up included`;
  return `${preamble(report)}\n\n${title}\n${table}`;
}

export function byLevelText(report: LevelsReport): string {
  const headings = [
    [
      "",
      "",
      "",
      "finest",
      "last",
      "mean",
      "",
      "wall",
      "CPU",
      "share of",
      "share of",
      "bytes",
      "dispatches",
      "device",
    ],
    [
      "scheme",
      "mesh",
      "levels",
      "h",
      "cells",
      "cells",
      "steps",
      "s",
      "s",
      "regrids",
      "ghosts",
      "a stage",
      "a stage",
      "B/cell",
    ],
  ];
  const lines = report.byLevel.map((row) => [
    `${row.scheme.toUpperCase()}${row.order}, ${row.variables}`,
    row.pattern,
    String(row.levels),
    `1/${Math.round(1 / row.h)}`,
    ...[row.cells, row.meanCells, row.steps].map(formatCount),
    ...[row.wallSeconds, row.cpuSeconds].map(seconds),
    ...[row.regridShare, row.ghostShare].map((share) => optional(share, percent) ?? "-"),
    ...[row.bytesPerCellStage, row.dispatchesPerStage, row.deviceBytesPerCell].map(
      (count) => optional(count, formatCount) ?? "-",
    ),
  ]);
  const table = formatTable([...headings, ...lines], "ll".padEnd(headings[0].length, "r"));
  return `${preamble(report)}\n\nThe whole of ${report.case}, set-up included. Bytes are for each leaf cell.\n${table}`;
}

export function comparisonText({ files, reports, rows }: Comparison): string {
  const heads = reports.map(
    (report, i) =>
      `${"AB"[i]}: ${files[i]}, teno ${report.version} on ${report.adapter?.name ?? "the CPU back end"}`,
  );
  const figures = ({ a, b, ratio }: Pair): string[] =>
    [a, b].map((value) => optional(value, microseconds) ?? "-").concat(ratio?.toFixed(2) ?? "-");
  const table = formatTable(
    [
      ["", "", "step", "", "", "set-up", "", ""],
      ["row", "cells", "A", "B", "A/B", "A", "B", "A/B"],
      ...rows.map((row) => [
        describeRow(row),
        formatCount(row.cells),
        ...figures(row.wallNsPerCellStep),
        ...figures(row.setupWallNsPerCell),
      ]),
    ],
    "lrrrrrrr",
  );
  return `${heads.join("\n")}\n\nWall µs per cell. A ratio above 1 means that B is faster.\n${table}`;
}
