// The values of `teno plot`'s options, from their text.

import { InputError } from "../../common/errors.ts";
import { splitAtCommas } from "../../common/split-list.ts";
import { quote, suggest } from "../../common/suggest.ts";
import { badOption } from "../../plot/runs/options.ts";
import { COLOUR_MAP_NAMES, type PlotOptions } from "../../plot/runs/plot-options.ts";
import { PLOT_OPTIONS } from "../../plot/runs/request.ts";
import { toNumber } from "../options.ts";

type Name = keyof PlotOptions;

const point = (text: string): number[] => text.split(",").map(toNumber);
const span = (text: string): number[] | undefined =>
  text === "" ? undefined : text.split(/[:,]/).map(toNumber);

function part(text: string): unknown {
  const [x, y, ...more] = text.split(",").map(span);
  return more.length > 0 ? undefined : { x, y };
}

/** `y`, `y=0.5`, or several with commas between. */
function axes(text: string): unknown {
  const entries = text
    .toLowerCase()
    .split(",")
    .map((each) => {
      const [name, ...values] = each.split("=").map((word) => word.trim());
      return values.length === 0 ? ["along", name] : [name, toNumber(values.join("="))];
    });
  const fixed = Object.fromEntries(entries);
  if (Object.keys(fixed).length < entries.length) return undefined;
  return entries.length === 1 ? (fixed.along ?? fixed) : fixed;
}

function line(text: string): unknown {
  const ends = text.split(":").map(point);
  return ends.length === 2 ? { from: ends[0], to: ends[1] } : axes(text);
}

function colourMap(text: string): string {
  const name = COLOUR_MAP_NAMES.find((known) => known === text.toLowerCase().replace("gray", "grey"));
  if (name) return name;
  throw new InputError(
    `Unknown --colormap ${quote(text)}. ${suggest(text, COLOUR_MAP_NAMES, "Colour maps")}`,
  );
}

const PART_FORM = "low:high across, then upward, such as 2:3,0:0.5";

/** How to read each option that is not plain text, and its form where that differs from the library's. */
const READERS: Partial<Record<Name, [read: (text: string) => unknown, form?: string]>> = {
  field: [splitAtCommas],
  history: [(text) => text.split(",").map((name) => name.trim())],
  range: [span, "low:high, such as 1.887:20.9"],
  zoom: [part, PART_FORM],
  inset: [part, PART_FORM],
  colormap: [colourMap],
  slice: [axes, "an axis, with or without a position: x, y=0.5"],
  line: [line, "an axis, x, or a position, y=0.1 or y=1,z=1, or two points, 0,0:1,1"],
  radial: [point, "the centre as x,y or x,y,z, or nothing, after the folders"],
  time: [toNumber],
  contours: [toNumber],
  columns: [toNumber],
  width: [toNumber],
  fontSize: [toNumber],
  lineWidth: [toNumber],
  fps: [toNumber],
};

export function plotOptionsOf(flags: Record<string, unknown>): PlotOptions {
  return Object.fromEntries(
    Object.entries(flags).map(([name, text]) => {
      if (typeof text !== "string") return [name, text];
      const [read, form] = READERS[name as Name] ?? [String];
      const value = read(text);
      const issue = PLOT_OPTIONS[name as Name].safeParse(value).error?.issues[0];
      if (issue) throw badOption(name, text, form ?? issue.message);
      return [name, value];
    }),
  );
}
