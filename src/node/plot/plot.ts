import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { DRAWERS } from "../../plot/runs/draw.ts";
import type { Drawing } from "../../plot/runs/drawing.ts";
import type { PlotFlags } from "../../plot/runs/flags.ts";
import { badOption, plotKind } from "../../plot/runs/options.ts";
import { saveFile } from "../files/atomic-file.ts";
import { HISTORY_FILE, isRunFile, isSurfaceFile, SERIES_FILE, SUMMARY_FILE } from "../run/file-names.ts";
import { renderPng } from "./raster.ts";
import { openReference, openRunFolder } from "./run-folder.ts";

/** What `--json` prints. */
export type PlotReport = { picture: string; csv?: string } & Omit<Drawing, "nameParts" | "paint" | "csv">;

export async function plot(paths: readonly string[], flags: PlotFlags): Promise<PlotReport> {
  const kind = plotKind(flags);
  checkTarget("out", ".png", flags);
  checkTarget("csv", ".csv", flags);
  const runs = await Promise.all(paths.map(openRunFolder));
  const { nameParts, paint, csv, ...details } = await DRAWERS[kind](runs, flags, openReference);
  const words = ["plot", ...nameParts, ...(runs.length > 1 ? ["compared"] : [])];
  const name = words
    .join("-")
    .replace(/[^\w-]+/g, "_")
    .slice(0, 200);
  const picture = flags.out ?? join(runs[0].name, `${name}.png`);
  await saveFile(picture, renderPng(paint));
  if (flags.csv && csv) await saveFile(flags.csv, csv);
  return { picture, csv: flags.csv, ...details };
}

/** Earlier plots may be replaced, but not data. */
function checkTarget(option: "out" | "csv", extension: string, flags: PlotFlags): void {
  const path = flags[option];
  if (path === undefined) return;
  if (extname(path).toLowerCase() !== extension)
    throw badOption(option, path, `a file name that ends in ${extension}`);
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) throw badOption(option, path, "a file, not a folder");
  if (
    flags.reference?.some(
      (reference) => existsSync(reference) && realpathSync.native(reference) === realpathSync.native(path),
    )
  ) {
    throw badOption(option, path, "another file than the reference");
  }
  const inRun = [SERIES_FILE, SUMMARY_FILE, HISTORY_FILE].some((file) =>
    existsSync(join(dirname(path), file)),
  );
  const name = basename(realpathSync.native(path));
  if (inRun && (isRunFile(name) || isSurfaceFile(name)) && !flags.overwrite) {
    throw new InputError(`${path} belongs to a run. Give --${option} another name, or add --overwrite.`);
  }
}
