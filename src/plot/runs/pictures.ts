import { defaultQuantity, labelOf, quantityValues } from "../../analysis/quantities.ts";
import { type Range, rangeOf } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { MISSING, schlierenShade, shadesOf } from "../colours.ts";
import { drawFieldFigure, type FieldFigure, titleWithPlane, wholeWindow } from "../field-figure.ts";
import { LAYER_COLOURS, type Panel } from "../panel.ts";
import { clipped, showableRange, UNIFORM_RANGE, unionOf, widened } from "../ranges.ts";
import { AXIS_NAMES, type Plane, polygonsWithin, type Section, sectionOf } from "../section.ts";
import { gradientSizes, nodeValues } from "../smoothing.ts";
import {
  type Captions,
  captions,
  type Drawing,
  listed,
  loadSnapshots,
  type Surroundings,
  timeNotices,
} from "./drawing.ts";
import { badOption } from "./options.ts";
import type { PlotRequest } from "./request.ts";
import type { Loaded, Run } from "./run.ts";

const LAYERS = ["schlieren", "contours", "mesh", "troubled", "fill"] as const;

/** One panel per run, over the same window and with the same colours and levels. */
export async function drawPictures(
  runs: readonly Run[],
  request: PlotRequest,
  { extents: shared }: Surroundings,
): Promise<Drawing> {
  const map = request.colormap ?? (request.schlieren ? "grey" : "viridis");
  const asked = request.field ?? [];
  if (asked.length > 1) throw badOption("field", asked.join(), "one field for a picture");
  const loaded = await loadSnapshots(runs, request.time);
  const field = asked[0] ?? defaultQuantity(loaded[0].snapshot);
  const sections = loaded.map((run) => sectionFor(run, request.slice));
  const whole = wholeWindow(sections);
  const window: [Range, Range] = [request.zoom?.x ?? whole[0], request.zoom?.y ?? whole[1]];
  const inset = insetOf(request, window);
  const values = loaded.map(({ snapshot, file }) => quantityValues(snapshot, field, file));
  const { range, levels, fills, extents } = shading(
    loaded,
    values,
    shownRangeIn(sections, window),
    request,
    shared,
  );
  const coloured = fills === values;
  const texts = captions(runs, loaded, request);
  const label = labelOf(field);
  // A movie draws each frame once only for its extents, and need not pay for the panels then.
  const figure = (): FieldFigure => {
    const panels = loaded.map(({ snapshot }, index): Panel => {
      const section = sections[index];
      return {
        title: texts.labels[index],
        section,
        fill: fills && section.onPolygons(fills[index]),
        marked: request.troubled ? section.onPolygons(snapshot.troubled) : undefined,
        mesh: request.mesh,
        outline: !coloured,
        contours: levels && { levels, values: section.onPoints(nodeValues(snapshot.mesh, values[index])) },
      };
    });
    return {
      ...titled(panels, texts, subjectText(label, levels, request), request),
      colours: coloured ? { map, range, name: label, logarithmic: request.log } : { map, range: [0, 1] },
      window,
      inset,
      columns: request.columns,
      width: request.width ?? 1200,
      fontSize: request.fontSize,
      lineWidth: request.lineWidth,
    };
  };
  const fields = fills || levels ? [field] : [];
  return {
    nameParts: [...fields, ...LAYERS.filter((layer) => request[layer])],
    paint: (canvas) => drawFieldFigure(canvas, figure()),
    colours: [...shadesOf(map), MISSING, ...Object.values(LAYER_COLOURS)],
    extents,
    fields,
    sources: loaded.map(({ file, snapshot }, index) => ({
      label: texts.labels[index],
      file,
      time: snapshot.time,
    })),
    range: fills || levels ? range : undefined,
    levels,
    notices: [...timeNotices(loaded, request.time), ...unshowableNotices(values, label, request.log)],
  };
}

function insetOf({ inset, insetCorner }: PlotRequest, window: [Range, Range]): FieldFigure["inset"] {
  if (!inset) return undefined;
  const [x, y] = [clipped(inset.x, window[0]), clipped(inset.y, window[1])];
  if (x[0] < x[1] && y[0] < y[1]) return { x, y, corner: insetCorner };
  throw new InputError(`The inset lies off the picture, which spans ${spanText(window)}. Move --inset.`);
}

const spanText = (window: Range[]): string => window.map((range) => range.join(":")).join();

function unshowableNotices(values: Float64Array[], label: string, logarithmic?: boolean): string[] {
  const has = (test: (value: number) => boolean): boolean => values.some((cells) => cells.some(test));
  return [
    ...(has(Number.isNaN) ? [`${label} is not a number in some cells, whose colour is ${MISSING}.`] : []),
    ...(logarithmic && has((value) => value <= 0)
      ? [`Where ${label} is not positive, it counts as the low end of the scale.`]
      : []),
  ];
}

/** What colours each run's cells, if anything does, and the contours' levels. The extents are the field's, and its gradient's. */
function shading(
  loaded: Loaded[],
  values: Float64Array[],
  shownRange: ShownRange,
  request: PlotRequest,
  shared?: Range[],
): { range: Range; levels?: number[]; fills?: Float64Array[]; extents: Range[] } {
  const { range: asked, contours: count, log } = request;
  const own = shownRange(values, log);
  const extent = shared?.[0] ?? own;
  const range = asked ?? (log && extent[0] > extent[1] ? [1, 10] : widened(extent, UNIFORM_RANGE));
  const levels = count === undefined ? undefined : contourLevels(count, range, asked !== undefined, log);
  if (!request.schlieren) {
    const bare = levels || ((request.mesh || request.troubled) && !request.field && !asked && !log);
    return {
      range,
      levels,
      fills: request.fill || request.colormap || !bare ? values : undefined,
      extents: [own],
    };
  }
  const isUniform = range[0] !== extent[0] && !asked;
  const gradients = loaded.map(({ snapshot }, index) => gradientSizes(snapshot.mesh, values[index]));
  const steepness = shownRange(gradients);
  const [low, high] = asked && !levels ? asked : [0, (!isUniform && (shared?.[1] ?? steepness)[1]) || 1];
  const shade = (size: number): number => (isUniform ? 0 : schlierenShade((size - low) / (high - low)));
  return {
    range: levels ? range : [low, high],
    levels,
    fills: gradients.map((sizes) => sizes.map(shade)),
    extents: [own, steepness],
  };
}

/** A lone panel's label joins the title; `--title` replaces all that the user did not write. */
function titled(
  panels: Panel[],
  { caseName, time }: Captions,
  subject: string,
  request: PlotRequest,
): { panels: Panel[]; title?: string } {
  const [first] = panels;
  const withSubject = (start: string): string => [start, subject].filter(Boolean).join(": ");
  if (panels.length === 1) {
    const whole = withSubject(titleWithPlane(listed(caseName, first.title, time), first.section));
    return {
      panels: [
        { ...first, title: request.title === undefined ? whole : listed(request.title, request.label?.[0]) },
      ],
    };
  }
  const shared = listed(caseName, time);
  if (new Set(panels.map(({ section }) => titleWithPlane("", section))).size === 1) {
    return { panels, title: request.title ?? withSubject(titleWithPlane(shared, first.section)) };
  }
  return {
    panels: panels.map((panel) => ({ ...panel, title: titleWithPlane(panel.title, panel.section) })),
    title: request.title ?? withSubject(shared),
  };
}

function planeOf(slice: NonNullable<PlotRequest["slice"]>): Plane {
  if (typeof slice === "string") return { axis: AXIS_NAMES.indexOf(slice) };
  const positions = [slice.x, slice.y, slice.z];
  const axis = positions.findIndex(Number.isFinite);
  return { axis, position: positions[axis] };
}

function sectionFor({ snapshot: { mesh }, file }: Loaded, slice: PlotRequest["slice"]): Section {
  if (slice !== undefined && mesh.dimension === 2) throw new InputError(`${file} is 2D. Leave out --slice.`);
  const section = sectionOf(mesh, slice === undefined ? undefined : planeOf(slice));
  if (!section.plane || section.points.length > 0) return section;
  const { axis } = section.plane;
  const [low, high] = rangeOf(mesh.nodes, axis, 3);
  throw new InputError(
    `The slice meets no cell of ${file}, where ${AXIS_NAMES[axis]} runs from ${low} to ${high}. Move --slice.`,
  );
}

type ShownRange = (cellValues: Float64Array[], logarithmic?: boolean) => Range;

/** Gives the range that one array of cell values per run takes within the window. */
function shownRangeIn(sections: Section[], window: [Range, Range]): ShownRange {
  const shown = sections.map((section) => polygonsWithin(section, window));
  if (shown.every((polygons) => polygons.length === 0))
    throw new InputError(
      `The window misses the mesh, which spans ${spanText(wholeWindow(sections))}. Move --zoom.`,
    );
  return (cellValues, logarithmic) =>
    unionOf(
      sections.map((section, index) => {
        const values = section.onPolygons(cellValues[index]);
        return showableRange(
          new Float64Array(shown[index]).map((polygon) => values[polygon]),
          logarithmic,
        );
      }),
    );
}

/** Evenly spaced on the scale. The ends of a field's own range are left out, since lines there would trace noise. */
function contourLevels(
  count: number,
  [low, high]: Range,
  withEnds: boolean,
  logarithmic?: boolean,
): number[] {
  return Array.from({ length: count }, (_, index) => {
    const fraction = withEnds && count > 1 ? index / (count - 1) : (index + 0.5) / count;
    return logarithmic ? low ** (1 - fraction) * high ** fraction : (1 - fraction) * low + fraction * high;
  });
}

/** Names the layers that no colour bar explains. */
function subjectText(name: string, levels: number[] | undefined, request: PlotRequest): string {
  return listed(
    request.schlieren ? `${name} gradient` : "",
    levels && levelsText(levels, name),
    request.troubled ? "troubled cells" : "",
  );
}

function levelsText(levels: number[], name: string): string {
  const [low, high] = rangeOf(levels);
  if (low === high) return `${name} = ${formatNumber(low, 6)}`;
  const digits = 4 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / (high - low))));
  const [first, last] = [low, high].map((level) => formatNumber(level, digits));
  return `${levels.length} ${name} contours from ${first} to ${last}`;
}
