import type { ColourMapName } from "../colours.ts";

export const COLOUR_MAP_NAMES: ColourMapName[] = [
  "viridis",
  "inferno",
  "cividis",
  "turbo",
  "blue-red",
  "grey",
];

/** The options of `teno plot`, as typed. */
export interface PlotFlags {
  field?: string;
  time?: string;
  range?: string;
  zoom?: string;
  contours?: string;
  schlieren?: boolean;
  mesh?: boolean;
  troubled?: boolean;
  fill?: boolean;
  colormap?: string;
  slice?: string;
  line?: string;
  radial?: string | true;
  scatter?: boolean;
  history?: string;
  against?: string;
  reference?: string[];
  log?: boolean;
  csv?: string;
  label?: string[];
  title?: string;
  columns?: string;
  width?: string;
  out?: string;
  overwrite?: boolean;
  json?: boolean;
}
