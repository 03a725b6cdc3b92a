import { askedQuantities, type QuantityName } from "../../analysis/quantities.ts";
import type { Range } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { splitAtCommas } from "../../common/split-list.ts";
import { quote, suggest } from "../../common/suggest.ts";
import type { ColourMapName } from "../colours.ts";
import { middleOf } from "../ranges.ts";
import { AXIS_NAMES, type Plane } from "../section.ts";
import { COLOUR_MAP_NAMES, type PlotFlags } from "./flags.ts";

export type PlotKind = "picture" | "line" | "radial" | "history";

/** The kinds of plot that each option serves, where that is not all of them. */
const SERVES: Partial<Record<keyof PlotFlags, PlotKind[]>> = {
  field: ["picture", "line", "radial"],
  time: ["picture", "line", "radial"],
  contours: ["picture"],
  schlieren: ["picture"],
  mesh: ["picture"],
  troubled: ["picture"],
  fill: ["picture"],
  colormap: ["picture"],
  slice: ["picture"],
  line: ["line"],
  radial: ["radial"],
  scatter: ["radial"],
  history: ["history"],
  against: ["history"],
  reference: ["line", "radial", "history"],
  log: ["line", "radial", "history"],
  csv: ["line", "radial", "history"],
};

/** The kind of plot asked for. An option that would have no effect on it is an error. */
export function plotKind(flags: PlotFlags): PlotKind {
  const kind =
    (["line", "radial", "history"] as const).find((name) => flags[name] !== undefined) ?? "picture";
  for (const [name, kinds] of Object.entries(SERVES)) {
    if (flags[name as keyof PlotFlags] === undefined || kinds.includes(kind)) continue;
    throw new InputError(
      kind === "picture"
        ? `--${name} is for charts. Add ${kinds.map((other) => `--${other}`).join(" or ")}.`
        : `--${name} does not go with --${kind}. Leave one out.`,
    );
  }
  return kind;
}

export function badOption(name: string, text: string, expected: string): InputError {
  return new InputError(`Cannot use --${name} ${quote(text)}. Give ${expected}.`);
}

/** NaN unless the text is a finite number. */
function toNumber(text: string): number {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
}

export function parseTime(text?: string): number | undefined {
  if (text === undefined) return undefined;
  if (Number.isNaN(toNumber(text))) throw badOption("time", text, "a number");
  return Number(text);
}

export function parseCount(name: string, text: string | undefined, [least, most]: Range): number | undefined {
  if (text === undefined) return undefined;
  const count = toNumber(text);
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  throw badOption(name, text, `a whole number from ${least} to ${most}`);
}

function toRange(text: string): Range | undefined {
  const ends = text.split(/[:,]/).map(toNumber);
  return ends.length === 2 && ends[0] < ends[1] && Number.isFinite(ends[1] - ends[0])
    ? (ends as Range)
    : undefined;
}

/** What pictures and charts have in common. */
export interface View {
  range?: Range;
  zoom: (Range | undefined)[];
  columns?: number;
  width?: number;
}

export function parseView(flags: PlotFlags): View {
  const range = flags.range === undefined ? undefined : toRange(flags.range);
  if (flags.range !== undefined && !range)
    throw badOption("range", flags.range, "low:high, such as 1.887:20.9");
  const parts = flags.zoom?.split(",") ?? [];
  if (parts.length > 2 || parts.some((part) => part !== "" && !toRange(part))) {
    throw badOption("zoom", flags.zoom ?? "", "low:high across, then upward, such as 2:3,0:0.5");
  }
  return {
    range,
    zoom: parts.map(toRange),
    columns: parseCount("columns", flags.columns, [1, 100]),
    width: parseCount("width", flags.width, [300, 6000]),
  };
}

export function parseFields(text?: string): QuantityName[] | undefined {
  const fields = askedQuantities(text && splitAtCommas(text));
  if (fields?.some((field) => field.toLowerCase() === "troubled"))
    throw badOption("field", "troubled", "--troubled in its place");
  return fields;
}

export function parseColourMap(text: string): ColourMapName {
  const name = COLOUR_MAP_NAMES.find((known) => known === text.toLowerCase().replace("gray", "grey"));
  if (name) return name;
  throw new InputError(
    `Unknown --colormap ${quote(text)}. ${suggest(text, COLOUR_MAP_NAMES, "Colour maps")}`,
  );
}

/** Reads `y` or `y=0.5`. */
function toPlane(text: string, dimension: number): Plane | undefined {
  const [name, ...values] = text.split("=");
  const axis = AXIS_NAMES.slice(0, dimension).indexOf(name.trim().toLowerCase());
  const positions = values.map(toNumber);
  return axis < 0 || positions.length > 1 || Number.isNaN(positions[0])
    ? undefined
    : { axis, position: positions[0] };
}

export function parseSlice(text: string): Plane {
  const plane = toPlane(text, 3);
  if (!plane) throw badOption("slice", text, "an axis, with or without a position: x, y=0.5");
  return plane;
}

function toPoint(text: string, dimension: number): number[] | undefined {
  const point = text.split(",").map(toNumber);
  return point.length === dimension && !point.some(Number.isNaN) ? point : undefined;
}

export function parseCentre(text: string, dimension: number): number[] {
  const centre = toPoint(text, dimension);
  if (centre) return centre;
  throw badOption(
    "radial",
    text,
    `the centre as ${AXIS_NAMES.slice(0, dimension)}, or nothing, after the folders`,
  );
}

/** The ends of a line. One along an axis spans `bounds`, through their middle unless told where. */
export function parseLine(text: string, bounds: Range[]): number[][] {
  const dimension = bounds.length;
  const points = text.split(":").map((part) => toPoint(part, dimension));
  if (points.length === 2 && points[0] && points[1] && `${points[0]}` !== `${points[1]}`)
    return [points[0], points[1]];
  const planes = text.split(",").map((part) => toPlane(part, dimension));
  const fixed = bounds.map((_, axis) => planes.find((plane) => plane?.axis === axis)?.position);
  const named = planes.filter((plane) => plane?.position === undefined);
  const free = bounds.flatMap((_, axis) => (fixed[axis] === undefined ? [axis] : []));
  const along = named.length === 0 && free.length === 1 ? free[0] : named[0]?.axis;
  if (along === undefined || named.length > 1 || planes.length !== named.length + dimension - free.length) {
    const forms = dimension === 2 ? "y=0.1, or two points, 0,0:1,1" : "y=1,z=1, or two points, 0,0,0:1,1,1";
    throw badOption("line", text, `for a ${dimension}D run an axis, x, or a position, ${forms}`);
  }
  return [0, 1].map((end) =>
    bounds.map((range, axis) => (axis === along ? range[end] : (fixed[axis] ?? middleOf(range)))),
  );
}
