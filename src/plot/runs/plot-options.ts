// What a script sees of `plot`. Nothing here may need the types of a canvas.

import type { Norms } from "../../analysis/norms.ts";

export const COLOUR_MAP_NAMES = ["viridis", "inferno", "cividis", "turbo", "blue-red", "grey"] as const;
export const CORNERS = ["top-left", "top-right", "bottom-left", "bottom-right"] as const;

type Axis = "x" | "y" | "z";
/** Low and high. */
type Span = readonly number[];
type OneOrMore = string | readonly string[];
type Coordinates = Partial<Record<Axis, number>>;

/** The options of `teno plot`, which docs/reference/plot.md describes. */
export interface PlotOptions {
  /** A field's name or an expression of the state. A cut takes several. */
  field?: OneOrMore;
  time?: number;
  range?: Span;
  /** The part to show: `x` runs across the figure, and `y` upward. */
  zoom?: { x?: Span; y?: Span };
  /** A part to show again, larger, in a corner. */
  inset?: { x?: Span; y?: Span };
  insetCorner?: (typeof CORNERS)[number];
  log?: boolean;
  contours?: number;
  schlieren?: boolean;
  mesh?: boolean;
  troubled?: boolean;
  fill?: boolean;
  colormap?: (typeof COLOUR_MAP_NAMES)[number];
  /** `"y"` for the middle, or `{ y: 0.5 }`. */
  slice?: Axis | Coordinates;
  /** `"x"` through the middle, `{ y: 0.1 }`, or `{ from: [0, 0], to: [1, 1] }`. */
  line?: Axis | (Coordinates & { along?: Axis }) | { from: readonly number[]; to: readonly number[] };
  /** The centre, or `true` for the middle of the mesh. */
  radial?: boolean | readonly number[];
  scatter?: boolean;
  history?: OneOrMore;
  /** A boundary of `output.surface`. */
  surface?: string;
  against?: string;
  spectrum?: boolean;
  reference?: OneOrMore;
  csv?: string;
  label?: OneOrMore;
  title?: string;
  columns?: number;
  /** These three are in pixels, or in points for SVG and PDF. */
  width?: number;
  fontSize?: number;
  lineWidth?: number;
  /** A movie's frames in a second. */
  fps?: number;
  /** Its extension picks the format: .png, .svg or .pdf; or .gif or .mp4 for a movie. */
  out?: string;
  overwrite?: boolean;
}

/** Where a panel or a curve came from. */
export interface Source {
  label: string;
  file: string;
  time?: number;
}

/** How far a run's curve lies from a reference. Both go by their labels. */
export interface CurveError extends Norms {
  run: string;
  reference: string;
  field: string;
}

/** What `teno plot --json` prints. Of a movie, `sources` are those of the last frame. */
export interface PlotReport {
  picture: string;
  csv?: string;
  fields: string[];
  sources: Source[];
  range?: [low: number, high: number];
  levels?: number[];
  errors?: CurveError[];
  frames?: number;
  notices: string[];
}
