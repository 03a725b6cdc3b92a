import { proxy } from "comlink";
import { checkCells } from "../../bench/check.ts";
import type { Selection } from "../../bench/plan.ts";
import { NoAdapterError } from "../../common/errors.ts";
import { formatCount, formatNumber } from "../../common/format.ts";
import { type Catalogue, failureOf } from "../protocol.ts";
import type { BenchProgress, TimedRow } from "../worker/benchmark.ts";
import { byId, copyOnClick, create, setText } from "./dom.ts";
import { adviceFor } from "./failures.ts";
import { type Hired, hireWorker } from "./workers.ts";

interface Table {
  caption: string;
  headings: string[];
  /** A row that failed has its message in the place of its figures. */
  rows: { cells: string[]; isBad: boolean }[];
}

function timedRow(row: TimedRow): Table["rows"][number] {
  const traits = [row.variables === "conserved" && row.variables, row.pattern === "tiled" && row.pattern];
  const label = [row.case, `${row.scheme.toUpperCase()}${row.order}`, ...traits].filter(Boolean).join(", ");
  if ("error" in row) return { cells: [label, row.error], isBad: true };
  const { median, spread } = row.nsPerCellStep;
  const time = median < 1000 ? formatNumber(median, 3) : formatCount(median);
  const figures = [
    `${Math.round(100 * spread)}%`,
    row.setupSeconds.toFixed(1),
    formatCount(row.deviceBytesPerCell),
  ];
  return { cells: [label, formatCount(row.cells), time, ...figures], isBad: false };
}

function tablesOf({ answers, rows }: BenchProgress): Table[] {
  return [
    {
      caption: "Answers",
      headings: ["Case", "Against", "Difference", "Verdict"],
      rows: answers.map((check) => ({ cells: checkCells(check), isBad: !check.passed })),
    },
    {
      caption: "Wall time per cell per step of SSP-RK3",
      headings: ["Row", "Cells", "ns", "Spread", "Set-up s", "B/cell"],
      rows: rows.map(timedRow),
    },
  ].filter((table) => table.rows.length > 0);
}

function tableElement({ caption, headings, rows }: Table): HTMLElement {
  const lines = rows.map(({ cells, isBad }) => {
    const spanOf = (column: number): number => (column === cells.length - 1 ? headings.length - column : 1);
    const entries = cells.map((text, column) => create("td", { colSpan: spanOf(column) }, text));
    return create("tr", { className: isBad ? "is-bad" : "" }, ...entries);
  });
  const head = create("tr", {}, ...headings.map((text) => create("th", {}, text)));
  return create(
    "table",
    {},
    create("caption", {}, caption),
    create("thead", {}, head),
    create("tbody", {}, ...lines),
  );
}

function markdown({ caption, headings, rows }: Table): string {
  const lines = [
    headings,
    headings.map((_, column) => (column ? "--:" : "---")),
    ...rows.map(({ cells }) => cells),
  ];
  return `${caption}\n\n${lines.map((cells) => `| ${cells.join(" | ").replaceAll("\n", " ")} |`).join("\n")}`;
}

/** `onStart` must leave the GPU free. */
export function offerBenchmark(catalogue: Catalogue, selection: Selection, onStart: () => void): void {
  const [report, bar] = [byId("bench-report"), byId<HTMLProgressElement>("bench-progress")];
  let worker: Hired | undefined;
  let text = "";
  const enter = (state: "running" | "idle" | "finished" | "failed", note = ""): void => {
    if (state !== "running") worker = void worker?.dismiss();
    report.dataset.state = state;
    bar.hidden = !worker;
    setText("bench", worker ? "Stop" : "Run the benchmark");
    setText("bench-task", note);
  };
  const fail = (error: unknown): void => {
    const { title, cause, remedy = "" } = adviceFor(failureOf(error));
    enter("failed", `${title}. ${cause} ${remedy}`);
  };
  const show = (progress: BenchProgress): void => {
    if (!worker) return;
    const { adapter, task, fraction } = progress;
    const heading = `teno ${catalogue.teno} on ${adapter.name} (${adapter.software ? "software" : "hardware"})`;
    const tables = tablesOf(progress);
    report.replaceChildren(create("b", {}, heading), ...tables.map(tableElement));
    text = [heading, navigator.userAgent, ...tables.map(markdown)].join("\n\n");
    byId("bench-copy").disabled = tables.length === 0;
    bar.value = fraction;
    enter(task ? "running" : "finished", task && `${task}…`);
  };
  byId("bench").onclick = (): void => {
    if (worker) enter("idle", "Stopped.");
    else if (!navigator.gpu) fail(new NoAdapterError(""));
    else {
      onStart();
      worker = hireWorker(fail);
      bar.value = 0;
      enter("running", "Starting…");
      worker.jobs.runBenchmark(catalogue.cases, selection, proxy(show)).catch(fail);
    }
  };
  copyOnClick("bench-copy", () => text);
}
