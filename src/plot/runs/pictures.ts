import { defaultQuantity, labelOf, quantityValues } from "../../analysis/quantities.ts";
import { type Range, rangeOf } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { schlierenShade } from "../colours.ts";
import { drawFieldFigure, type FieldFigure, titleWithPlane, wholeWindow } from "../field-figure.ts";
import type { Panel } from "../panel.ts";
import { UNIFORM_RANGE, unionOf, widened } from "../ranges.ts";
import { AXIS_NAMES, polygonsWithin, type Section, sectionOf } from "../section.ts";
import { gradientSizes, nodeValues } from "../smoothing.ts";
import { type Captions, captions, type Drawing, listed, loadSnapshots, timeNotices } from "./drawing.ts";
import type { PlotFlags } from "./flags.ts";
import {
  badOption,
  parseColourMap,
  parseCount,
  parseFields,
  parseSlice,
  parseTime,
  parseView,
} from "./options.ts";
import type { Loaded, Run } from "./run.ts";

const LAYERS = ["schlieren", "contours", "mesh", "troubled", "fill"] as const;

/** One panel per run, over the same window and with the same colours and levels. */
export async function drawPictures(runs: readonly Run[], flags: PlotFlags): Promise<Drawing> {
  const view = parseView(flags);
  const map = parseColourMap(flags.colormap ?? (flags.schlieren ? "grey" : "viridis"));
  const asked = parseFields(flags.field) ?? [];
  if (asked.length > 1) throw badOption("field", flags.field ?? "", "one field for a picture");
  const loaded = await loadSnapshots(runs, parseTime(flags.time));
  const field = asked[0] ?? defaultQuantity(loaded[0].snapshot);
  const sections = loaded.map((run) => sectionFor(run, flags.slice));
  const window = wholeWindow(sections).map((whole, axis) => view.zoom[axis] ?? whole) as [Range, Range];
  const values = loaded.map(({ snapshot, file }) => quantityValues(snapshot, field, file));
  const { range, levels, fills } = shading(loaded, values, shownRangeIn(sections, window, flags), flags);
  const coloured = fills === values;
  const texts = captions(runs, loaded, flags);
  const panels = loaded.map(({ snapshot }, index): Panel => {
    const section = sections[index];
    return {
      title: texts.labels[index],
      section,
      fill: fills && section.onPolygons(fills[index]),
      marked: flags.troubled ? section.onPolygons(snapshot.troubled) : undefined,
      mesh: flags.mesh,
      outline: !coloured,
      contours: levels && { levels, values: section.onPoints(nodeValues(snapshot.mesh, values[index])) },
    };
  });
  const label = labelOf(field);
  const figure: FieldFigure = {
    ...titled(panels, texts, subjectText(label, levels, flags), flags),
    colours: coloured ? { map, range, name: label } : { map, range: [0, 1] },
    window,
    columns: view.columns,
    width: view.width ?? 1200,
  };
  const fields = fills || levels ? [field] : [];
  return {
    nameParts: [...fields, ...LAYERS.filter((layer) => flags[layer])],
    paint: (canvas) => drawFieldFigure(canvas, figure),
    fields,
    sources: loaded.map(({ file, snapshot }, index) => ({
      label: texts.labels[index],
      file,
      time: snapshot.time,
    })),
    range: fills || levels ? range : undefined,
    levels,
    notices: timeNotices(loaded, flags),
  };
}

/** What colours each run's cells, if anything does, and the contours' levels. */
function shading(
  loaded: Loaded[],
  values: Float64Array[],
  shownRange: ShownRange,
  flags: PlotFlags,
): { range: Range; levels?: number[]; fills?: Float64Array[] } {
  const asked = parseView(flags).range;
  const count = parseCount("contours", flags.contours, [1, 1000]);
  const range = asked ?? widened(shownRange(values), UNIFORM_RANGE);
  const levels = count === undefined ? undefined : contourLevels(count, range, asked !== undefined);
  if (!flags.schlieren) {
    const bare = levels || ((flags.mesh || flags.troubled) && !flags.field && !asked);
    return { range, levels, fills: flags.fill || flags.colormap || !bare ? values : undefined };
  }
  const isUniform = range[0] !== shownRange(values)[0] && !asked;
  const gradients = loaded.map(({ snapshot }, index) =>
    gradientSizes(snapshot.mesh, values[index]).map((size) => (isUniform ? 0 : size)),
  );
  const [low, high] = asked && !levels ? asked : [0, shownRange(gradients)[1] || 1];
  const shade = (size: number): number => schlierenShade((size - low) / (high - low));
  return { range: levels ? range : [low, high], levels, fills: gradients.map((sizes) => sizes.map(shade)) };
}

/** A lone panel's label joins the title; `--title` replaces all that the user did not write. */
function titled(
  panels: Panel[],
  { caseName, time }: Captions,
  subject: string,
  flags: PlotFlags,
): { panels: Panel[]; title?: string } {
  const [first] = panels;
  const withSubject = (start: string): string => [start, subject].filter(Boolean).join(": ");
  if (panels.length === 1) {
    const whole = withSubject(titleWithPlane(listed(caseName, first.title, time), first.section));
    return {
      panels: [
        { ...first, title: flags.title === undefined ? whole : listed(flags.title, flags.label?.[0]) },
      ],
    };
  }
  const shared = listed(caseName, time);
  if (new Set(panels.map(({ section }) => titleWithPlane("", section))).size === 1) {
    return { panels, title: flags.title ?? withSubject(titleWithPlane(shared, first.section)) };
  }
  return {
    panels: panels.map((panel) => ({ ...panel, title: titleWithPlane(panel.title, panel.section) })),
    title: flags.title ?? withSubject(shared),
  };
}

function sectionFor({ snapshot: { mesh }, file }: Loaded, slice?: string): Section {
  if (slice !== undefined && mesh.dimension === 2) throw new InputError(`${file} is 2D. Leave out --slice.`);
  const section = sectionOf(mesh, slice === undefined ? undefined : parseSlice(slice));
  if (!section.plane || section.points.length > 0) return section;
  const { axis } = section.plane;
  const [low, high] = rangeOf(mesh.nodes, axis, 3);
  throw new InputError(
    `The slice meets no cell of ${file}, where ${AXIS_NAMES[axis]} runs from ${low} to ${high}. Move --slice.`,
  );
}

type ShownRange = (cellValues: Float64Array[]) => Range;

/** Gives the range that one array of cell values per run takes within the window. */
function shownRangeIn(sections: Section[], window: [Range, Range], flags: PlotFlags): ShownRange {
  const shown = sections.map((section) => polygonsWithin(section, window));
  if (shown.every((polygons) => polygons.length === 0)) {
    throw badOption(
      "zoom",
      flags.zoom ?? "",
      `a window that meets the mesh, which spans ${wholeWindow(sections).map((range) => range.join(":"))}`,
    );
  }
  return (cellValues) =>
    unionOf(
      sections.map((section, index) => {
        const values = section.onPolygons(cellValues[index]);
        return rangeOf(new Float64Array(shown[index]).map((polygon) => values[polygon]));
      }),
    );
}

/** Evenly spaced. The ends of a field's own range are left out, since lines there would trace noise. */
function contourLevels(count: number, [low, high]: Range, withEnds: boolean): number[] {
  const fraction = (index: number): number =>
    withEnds && count > 1 ? index / (count - 1) : (index + 0.5) / count;
  return Array.from({ length: count }, (_, index) => (1 - fraction(index)) * low + fraction(index) * high);
}

/** Names the layers that no colour bar explains. */
function subjectText(name: string, levels: number[] | undefined, flags: PlotFlags): string {
  return listed(
    flags.schlieren ? `${name} gradient` : "",
    levels && levelsText(levels, name),
    flags.troubled ? "troubled cells" : "",
  );
}

function levelsText(levels: number[], name: string): string {
  const [low, high] = rangeOf(levels);
  if (low === high) return `${name} = ${formatNumber(low, 6)}`;
  const digits = 4 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / (high - low))));
  const [first, last] = [low, high].map((level) => formatNumber(level, digits));
  return `${levels.length} ${name} contours from ${first} to ${last}`;
}
