import { formatBytes, formatCount, formatNumber } from "../../common/format.ts";
import type { Outline, Reading, RunState } from "../protocol.ts";
import { byId, create, setText } from "./dom.ts";

const STATE_NAMES: Record<RunState, string> = {
  idle: "Ready",
  preparing: "Preparing",
  running: "Running",
  paused: "Paused",
  finished: "Finished",
  failed: "Failed",
};
const NOTHING = "–";

export function showState(state: RunState, summary?: object): void {
  const { dataset } = byId("status");
  if (summary) dataset.summary = JSON.stringify(summary);
  else delete dataset.summary;
  if (dataset.state !== state) dataset.state = state;
  setText("state", STATE_NAMES[state]);
  byId("task").hidden = state !== "preparing";
}

export function showTask(task: string, fraction = 0): void {
  setText("task-name", `${task}…`);
  // The fits are the part that can be counted. Meshing comes before them, and compiling after.
  const bar = byId<HTMLProgressElement>("task-progress");
  bar.value = task === "Starting" ? 0 : Math.max(bar.value, 0.1 + 0.8 * fraction);
}

export function showOutline(outline?: Outline): void {
  setText("cells", outline ? formatCount(outline.cells) : NOTHING);
  const { name, software } = outline?.adapter ?? {};
  const kind = software ? ", which is software and far slower than a GPU" : "";
  setText("adapter", outline ? `Uses ${formatBytes(outline.deviceBytes)} on ${name}${kind}.` : "");
}

export function showReading(reading?: Reading): void {
  const { step, time, residual, stepsPerSecond = 0, fraction = 0, notices = [], summary } = reading ?? {};
  setText("clock-label", residual === undefined ? "Time" : "Residual");
  setText("clock", residual?.toExponential(1) ?? (time === undefined ? NOTHING : timeText(time)));
  setText("steps", step === undefined ? NOTHING : formatCount(step));
  if (reading?.cells) setText("cells", formatCount(reading.cells));
  const rate = stepsPerSecond < 100 ? stepsPerSecond.toFixed(1) : formatCount(stepsPerSecond);
  setText("rate", stepsPerSecond > 0 ? rate : NOTHING);
  byId("elapsed").style.setProperty("--done", `${100 * fraction}%`);
  if (byId("notices").textContent !== notices.join(""))
    byId("notices").replaceChildren(...notices.map((notice) => create("li", {}, notice)));
  const errors = Object.entries(summary?.errors ?? {}).map(
    ([key, { l1, l2, linf }]) =>
      `Error in ${key}: L1 ${l1.toExponential(2)}, L2 ${l2.toExponential(2)}, L∞ ${linf.toExponential(2)}`,
  );
  setText("errors", errors.join(" "));
  byId("errors").hidden = errors.length === 0;
}

/** Trailing zeros stay, so that the digits hold still. */
function timeText(time: number): string {
  return time >= 1e-3 && time < 1e4 ? time.toPrecision(4) : formatNumber(time, 3);
}
