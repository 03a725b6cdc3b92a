import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { createCanvas } from "@napi-rs/canvas";
import { InputError } from "../../common/errors.ts";
import { DRAWERS } from "../../plot/runs/draw.ts";
import type { Drawing } from "../../plot/runs/drawing.ts";
import { movieFrames } from "../../plot/runs/movie.ts";
import { badOption, plotKind } from "../../plot/runs/options.ts";
import type { PlotOptions, PlotReport } from "../../plot/runs/plot-options.ts";
import { PLOT_OPTIONS, PLOT_REQUEST, type PlotRequest } from "../../plot/runs/request.ts";
import { checkOptions } from "../../simulation/options.ts";
import { type FileContent, saveFile } from "../files/atomic-file.ts";
import { HISTORY_FILE, isRunFile, isSurfaceFile, SERIES_FILE, SUMMARY_FILE } from "../run/file-names.ts";
import { encodeGif, type Frame } from "./gif.ts";
import { encodeMp4 } from "./mp4.ts";
import { type Paint, renderPng, renderRaster } from "./raster.ts";
import { openReference, openRunOrTable } from "./run-folder.ts";
import { renderPdf, renderSvg, VECTOR_SIZES } from "./vector.ts";

const VECTORS: Record<string, (paint: Paint, points: number) => FileContent> = {
  ".svg": renderSvg,
  ".pdf": renderPdf,
};
const MOVIES: Record<string, typeof encodeGif> = { ".gif": encodeGif, ".mp4": encodeMp4 };
const MAX_MOVIE_NOTICES = 3;

export async function plotRuns(paths: readonly string[], options: PlotOptions): Promise<PlotReport> {
  checkOptions(options, PLOT_OPTIONS);
  if (paths.length === 0) throw new InputError("There is no run to draw. Name at least one folder.");
  const request = PLOT_REQUEST.parse(options);
  checkTarget("out", [".png", ...Object.keys(VECTORS), ...Object.keys(MOVIES)], request);
  checkTarget("csv", [".csv"], request);
  const format = extname(request.out ?? "").toLowerCase();
  const draw = DRAWERS[plotKind(request, paths, format in MOVIES)];
  if (format in VECTORS) {
    request.width ??= VECTOR_SIZES.width;
    request.fontSize ??= VECTOR_SIZES.fontSize;
    request.lineWidth ??= VECTOR_SIZES.lineWidth;
  }
  if (request.fontSize && 15 * request.fontSize > (request.width ?? 900))
    throw new InputError(
      "That type leaves no room for the figure. Give a --width of at least 15 times the --font-size.",
    );
  const runs = await Promise.all(paths.map(openRunOrTable));
  if (request.out && format in MOVIES)
    return saveMovie(request.out, movieFrames(draw, runs, request, openReference), (frames) =>
      MOVIES[format](frames, request.fps ?? 10),
    );
  const drawing = await draw(runs, request, { openReference });
  const words = ["plot", ...drawing.nameParts, ...(runs.length > 1 ? ["compared"] : [])];
  const name = words
    .join("-")
    .replace(/[^\w-]+/g, "_")
    .slice(0, 200);
  const picture = request.out ?? join(runs[0].name, `${name}.png`);
  await saveFile(
    picture,
    VECTORS[format]?.(drawing.paint, request.width as number) ?? renderPng(drawing.paint),
  );
  if (request.csv && drawing.csv) await saveFile(request.csv, drawing.csv);
  return { picture, csv: request.csv, ...detailsOf(drawing) };
}

function detailsOf({
  fields,
  sources,
  range,
  levels,
  errors,
  notices,
}: Drawing): Omit<PlotReport, "picture"> {
  return { fields, sources, range, levels, errors, notices };
}

async function saveMovie(
  picture: string,
  drawings: AsyncIterable<Drawing>,
  encode: (frames: AsyncIterable<Frame>) => Promise<Uint8Array>,
): Promise<PlotReport> {
  const reports: Omit<PlotReport, "picture">[] = [];
  async function* frames(): AsyncGenerator<Frame> {
    let size: [width: number, height: number] | undefined;
    for await (const drawing of drawings) {
      const raster = renderRaster(drawing.paint);
      // A legend may take one more row in some frames.
      size ??= [raster.width, raster.height];
      const context = createCanvas(...size).getContext("2d");
      context.drawImage(raster, 0, 0, ...size);
      reports.push(detailsOf(drawing));
      yield {
        width: size[0],
        height: size[1],
        data: context.getImageData(0, 0, ...size).data,
        colours: drawing.colours,
      };
    }
  }
  await saveFile(picture, await encode(frames()));
  const all = [...new Set(reports.flatMap(({ notices }) => notices))];
  const more =
    all.length > MAX_MOVIE_NOTICES
      ? [`Other frames have ${all.length - MAX_MOVIE_NOTICES} more notices.`]
      : [];
  return {
    picture,
    ...reports[reports.length - 1],
    frames: reports.length,
    notices: [...all.slice(0, MAX_MOVIE_NOTICES), ...more],
  };
}

/** Earlier plots may be replaced, but not data. */
function checkTarget(option: "out" | "csv", extensions: string[], request: PlotRequest): void {
  const path = request[option];
  if (path === undefined) return;
  if (!extensions.includes(extname(path).toLowerCase()))
    throw badOption(option, path, `a file name that ends in ${extensions.join(" or ")}`);
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) throw badOption(option, path, "a file, not a folder");
  if (
    request.reference?.some(
      (reference) => existsSync(reference) && realpathSync.native(reference) === realpathSync.native(path),
    )
  ) {
    throw badOption(option, path, "another file than the reference");
  }
  const inRun = [SERIES_FILE, SUMMARY_FILE, HISTORY_FILE].some((file) =>
    existsSync(join(dirname(path), file)),
  );
  const name = basename(realpathSync.native(path));
  if (inRun && (isRunFile(name) || isSurfaceFile(name)) && !request.overwrite) {
    throw new InputError(`${path} belongs to a run. Give --${option} another name, or add --overwrite.`);
  }
}
