import * as z from "zod";
import { askedQuantities } from "../../analysis/quantities.ts";
import type { Range } from "../../common/algebra.ts";
import { COLOUR_MAP_NAMES, CORNERS, type PlotOptions } from "./plot-options.ts";

/** One message for every way of being wrong. */
const wanting = <Type extends z.ZodType>(type: Type, wanted: string) =>
  z
    .custom<z.input<Type>>((value) => type.safeParse(value).success, wanted)
    .transform((value) => type.parse(value));
const between = (least: number, most: number) =>
  wanting(z.number().min(least).max(most), `a number from ${least} to ${most}`);
const count = (least: number, most: number) =>
  wanting(z.int().min(least).max(most), `a whole number from ${least} to ${most}`);
const oneOf = <Name extends string>(names: readonly Name[]) =>
  wanting(z.enum(names), `one of ${names.join(", ")}`);

const TEXT = z.string("text");
const TEXTS = wanting(
  z.union([z.string().transform((text) => [text]), z.array(z.string()).min(1)]),
  "text, or a list of texts",
);
/** False is the same as left out. */
const SWITCH = z.boolean("true or false").transform((isOn) => isOn || undefined);
const AXIS = z.enum(["x", "y", "z"]);
const POINT = z.array(z.number()).min(2).max(3);
const COORDINATES = z.strictObject({ x: z.number(), y: z.number(), z: z.number() }).partial();
const SPAN: z.ZodType<Range> = z
  .tuple([z.number(), z.number()])
  .refine(([low, high]) => low < high && high - low < Infinity);
const PART = wanting(
  z
    .strictObject({ x: SPAN, y: SPAN })
    .partial()
    .refine(({ x, y }) => x || y),
  "{ x: [low, high], y: [low, high] }, or one of the two",
);

export const PLOT_OPTIONS = {
  field: TEXTS.transform((texts) => askedQuantities(texts)),
  time: z.number("a finite number"),
  range: wanting(SPAN, "[low, high]"),
  zoom: PART,
  inset: PART,
  insetCorner: oneOf(CORNERS),
  log: SWITCH,
  contours: count(1, 1000),
  schlieren: SWITCH,
  mesh: SWITCH,
  troubled: SWITCH,
  fill: SWITCH,
  colormap: oneOf(COLOUR_MAP_NAMES),
  slice: wanting(
    z.union([AXIS, COORDINATES.refine((fixed) => Object.values(fixed).filter(Number.isFinite).length === 1)]),
    'an axis, "y", or a position, { y: 0.5 }',
  ),
  line: wanting(
    z.union([
      AXIS,
      COORDINATES.extend({ along: AXIS.optional() }),
      z.strictObject({ from: POINT, to: POINT }),
    ]),
    'an axis, "x", a position, { y: 0.1 }, or two points, { from: [0, 0], to: [1, 1] }',
  ),
  radial: wanting(z.union([SWITCH, POINT]), "true, or the centre's coordinates"),
  scatter: SWITCH,
  history: TEXTS,
  surface: TEXT,
  against: TEXT,
  spectrum: SWITCH,
  reference: TEXTS,
  csv: TEXT,
  label: TEXTS,
  title: TEXT,
  columns: count(1, 100),
  width: count(150, 6000),
  fontSize: between(4, 200),
  lineWidth: between(0.1, 20),
  fps: between(0.1, 50),
  out: TEXT,
  overwrite: SWITCH,
} satisfies Record<keyof PlotOptions, z.ZodType>;

export const PLOT_REQUEST = z.object(PLOT_OPTIONS).partial();

/** Checked options, in which whatever may be a list is one. */
export type PlotRequest = z.output<typeof PLOT_REQUEST>;
