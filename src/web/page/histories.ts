import { rangeOf } from "../../common/algebra.ts";
import { formatCount, formatNumber } from "../../common/format.ts";
import { byId, create, setText } from "./dom.ts";

const SVG = "http://www.w3.org/2000/svg";
const MAX_POINTS = 400;
/** A total that f32 conserves is drawn level, and not as its rounding. */
const MIN_RELATIVE_SPAN = 1e-4;

interface Trace {
  value: HTMLElement;
  path: SVGPathElement;
  row: HTMLElement;
}

/** A small chart for each column of the history. */
export class Histories {
  private rows: Record<string, number>[] = [];
  private readonly traces = new Map<string, Trace>();

  clear(): void {
    this.rows = [];
    this.traces.clear();
    byId("histories").replaceChildren();
    byId("history-section").hidden = true;
  }

  add(rows: Record<string, number>[], present?: Record<string, number>): void {
    const last = present ?? rows.at(-1);
    if (!last) return;
    if (rows[0]?.step === 0) this.clear();
    this.rows = this.rows.concat(rows);
    const stride = Math.ceil(this.rows.length / MAX_POINTS);
    const shown = [...this.rows.filter((_, index) => index % stride === 0), last];
    const isSteady = "residual" in last;
    const along = shown.map((row) => (isSteady ? row.step : row.time));
    setText(
      "history-span",
      isSteady ? `to step ${formatCount(last.step)}` : `to t = ${formatNumber(last.time, 3)}`,
    );
    for (const name of Object.keys(last).filter((name) => !["step", "time", "dt"].includes(name)))
      this.draw(
        name,
        along,
        shown.map((row) => row[name]),
      );
    byId("history-section").hidden = false;
  }

  private draw(name: string, along: number[], values: number[]): void {
    const { value, path, row } = this.traces.get(name) ?? this.addTrace(name);
    const heights = name === "residual" ? values.map(Math.log10) : values;
    const [low, high] = rangeOf(heights);
    const span = Math.max(high - low, MIN_RELATIVE_SPAN * Math.max(-low, high)) || 1;
    const end = along.at(-1) || 1;
    const points = heights.flatMap((height, i) =>
      Number.isFinite(height) ? `${along[i] / end} ${0.5 - (0.8 * (height - (low + high) / 2)) / span}` : [],
    );
    path.setAttribute("d", points.length > 0 ? `M${points.join("L")}` : "");
    value.textContent = formatNumber(values[values.length - 1], 6);
    row.title = `${name}, from ${rangeOf(values)
      .map((limit) => formatNumber(limit, 6))
      .join(" to ")}`;
  }

  private addTrace(name: string): Trace {
    const chart = document.createElementNS(SVG, "svg");
    chart.setAttribute("viewBox", "0 0 1 1");
    chart.setAttribute("preserveAspectRatio", "none");
    chart.ariaHidden = "true";
    const path = chart.appendChild(document.createElementNS(SVG, "path"));
    const value = create("b");
    const row = create(
      "div",
      { className: "history" },
      create("span", {}, name.replaceAll("_", " ")),
      value,
      chart,
    );
    byId("histories").append(row);
    this.traces.set(name, { value, path, row });
    return { value, path, row };
  }
}
