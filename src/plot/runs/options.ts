import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import type { PlotRequest } from "./request.ts";

const CHARTS = ["line", "radial", "history", "surface", "spectrum"] as const;

export type PlotKind = "picture" | (typeof CHARTS)[number];
type Name = keyof PlotRequest;

/** The kinds of plot that each option serves, where that is not all of them. */
const SERVES: Partial<Record<Name, readonly PlotKind[]>> = {
  field: ["picture", "line", "radial", "surface"],
  time: ["picture", "line", "radial", "spectrum"],
  log: ["picture", "line", "radial", "history", "surface"],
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
  surface: ["surface"],
  against: ["history", "surface"],
  spectrum: ["spectrum"],
  reference: CHARTS,
  csv: CHARTS,
};

/** Options that do nothing without one of some others. */
const NEEDS: Partial<Record<Name, Name[]>> = {
  fill: ["contours", "mesh", "troubled"],
  insetCorner: ["inset"],
  overwrite: ["out", "csv"],
};

const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function badOption(name: string, text: string, expected: string): InputError {
  return new InputError(`Cannot use ${flagOf(name)} ${quote(text)}. Give ${expected}.`);
}

/** The kind of plot asked for. An option that would have no effect on it is an error. */
export function plotKind(request: PlotRequest, paths: readonly string[], isMovie: boolean): PlotKind {
  const has = (name: string): boolean => request[name as Name] !== undefined;
  const refuse = (name: Name, isIdle: unknown, reason: string): void => {
    if (has(name) && isIdle) throw new InputError(`${flagOf(name)} ${reason}. Leave it out.`);
  };
  const kind = CHARTS.find(has) ?? "picture";
  for (const [name, kinds] of Object.entries(SERVES)) {
    if (!has(name) || kinds.includes(kind)) continue;
    throw new InputError(
      kind === "picture"
        ? `--${name} is for charts. Add ${kinds.map(flagOf).join(" or ")}.`
        : `--${name} does not go with --${kind}. Leave one out.`,
    );
  }
  for (const [name, others] of Object.entries(NEEDS))
    refuse(name as Name, !others.some(has), `does nothing without ${others.map(flagOf).join(" or ")}`);
  for (const name of ["fill", "log"] as const)
    refuse(name, request.schlieren, "does nothing to --schlieren, which has its own shades");
  for (const name of ["time", "csv", "history", "surface"] as const)
    refuse(name, isMovie, "does not go with a movie, which shows every snapshot");
  refuse("fps", !isMovie, "is for a movie, whose --out ends in .gif or .mp4");
  refuse(
    "time",
    paths.every((path) => /\.vtu$/i.test(path)),
    "does nothing, since a .vtu file is of one time",
  );
  refuse("range", kind !== "picture" && request.zoom?.y, "sets the chart's height, which --zoom sets too");
  const panels = kind === "picture" ? paths : (request.field ?? request.history ?? []);
  refuse("columns", panels.length <= 1, "does nothing to a single panel");
  if (request.field?.some((field) => field.toLowerCase() === "troubled"))
    throw badOption("field", "troubled", "--troubled in its place");
  const isLogarithmic = request.log || request.spectrum;
  const spans = [
    request.range,
    ...[request.zoom, request.inset].flatMap((part) => [
      kind !== "picture" && part?.y,
      request.spectrum && part?.x,
    ]),
  ];
  if (isLogarithmic && spans.some((span) => span && span[0] <= 0))
    throw new InputError("A logarithmic scale cannot reach zero. Give it a range of positive values.");
  return kind;
}
