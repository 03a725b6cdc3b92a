import type { Command } from "commander";
import { COLOUR_MAP_NAMES, CORNERS } from "../../plot/runs/plot-options.ts";
import { collect, jsonOption, refuseRepeats } from "../options.ts";
import { formatNorms, formatTable, printNotices, printReport } from "../report.ts";

const EXAMPLES = `
Examples:
  teno plot out/dmr --contours 43 --range 1.887:20.9 --zoom 0:3,0:1
  teno plot out/teno5 out/cweno5 --schlieren
  teno plot out/teno5 out/cweno5 --line y=0.1 --reference exact.csv
  teno plot out/explosion-3d --radial --field density,pressure
  teno plot out/wing --history residual --log
  teno plot out/dmr --contours 30 --inset 2.2:2.9,0:0.5 --out dmr.pdf
  teno plot out/khi --field vorticity --colormap blue-red --out khi.gif`;

export function registerPlot(program: Command): void {
  const command = program
    .command("plot")
    .description("draw a run, or several side by side, as fields, contours, cuts, histories or spectra")
    .argument("<dir...>", "output folders of runs, or their .vtu files")
    .option(
      "--field <field>",
      "density, pressure, u, mach, vorticity, ... or an expression; a cut takes a list",
    )
    .option("--time <t>", "draw the snapshot nearest this time (default: the last)")
    .option("--range <low:high>", "values that the colours, the contours or a chart's height span")
    .option("--zoom <x0:x1,y0:y1>", "part to show; either range may be left out")
    .option("--inset <x0:x1,y0:y1>", "show this part again, larger, in a corner")
    .option("--inset-corner <corner>", `${CORNERS.join(", ")} (default: where it hides least)`)
    .option("--log", "logarithmic colours, contours or vertical axis")
    .optionsGroup("Pictures:")
    .option("--contours <count>", "draw this many contour lines")
    .option("--schlieren", "shade by the size of the field's gradient")
    .option("--mesh", "draw the cells' edges")
    .option("--troubled", "mark the cells that left the large stencil")
    .option("--fill", "keep the field's colours under contours, mesh or troubled cells")
    .option("--colormap <name>", COLOUR_MAP_NAMES.join(", "))
    .option("--slice <plane>", "plane through a 3D run, as x or y=0.5 (default: the middle in z)")
    .optionsGroup("Charts:")
    .option("--line <line>", "cut along a line: x, y=0.1, y=1,z=1 or from point to point, 0,0:1,1")
    .option("--radial [centre]", "mean against distance from x,y[,z] (default: the mesh's middle)")
    .option("--scatter", "with --radial, show every cell in place of the mean")
    .option("--history <columns>", "columns of history.csv, separated by commas")
    .option("--surface <boundary>", "columns of its surface file, named by --field (default: pressure)")
    .option("--against <column>", "the horizontal axis (default: time, or step if steady; x for a surface)")
    .option("--spectrum", "spectrum of kinetic energy in a periodic box")
    .option(
      "--reference <path>",
      "a CSV file or another run, drawn in black, with the error against it; repeatable",
      collect,
    )
    .option("--csv <file>", "also write the chart's numbers")
    .optionsGroup("Output:")
    .option("--label <text>", "name of each run, then of each reference; repeatable", collect)
    .option("--title <text>", "text above the figure")
    .option("--columns <count>", "panels in a row")
    .option(
      "--width <size>",
      "greatest width in pixels (default: 1200; 900 for one chart), or points in SVG and PDF (500)",
    )
    .option("--font-size <size>", "size of all text, in the same unit")
    .option("--line-width <size>", "width of frames, in the same unit; other lines follow")
    .option(
      "--out <file>",
      ".png, .svg or .pdf; .gif or .mp4 for a movie (default: plot-*.png in the first folder)",
    )
    .option("--fps <count>", "frames in a second of a movie (default: 10)")
    .option("--overwrite", "let --out or --csv replace a file that a run wrote")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES);
  refuseRepeats(command).action(async (paths: string[], { json, ...flags }: { json?: boolean }) => {
    const options = (await import("./plot-values.ts")).plotOptionsOf(flags);
    // Drawing needs a large native library, which other commands should not wait for.
    const report = await (await import("../../node/plot/plot.ts")).plotRuns(paths, options);
    printNotices(report.notices);
    const rows = (report.errors ?? []).map((error) => [
      error.run,
      error.reference,
      error.field,
      ...formatNorms(error),
    ]);
    const table =
      rows.length > 0
        ? [formatTable([["Run", "Reference", "Field", "L1", "L2", "Linf"], ...rows], "lllrrr")]
        : [];
    const files = [report.picture, report.csv].filter(Boolean).map((file) => `Wrote ${file}`);
    printReport(json, report, () => [...table, ...files].join("\n"));
  });
}
