import type { Command } from "commander";
import { COLOUR_MAP_NAMES, type PlotFlags } from "../../plot/runs/flags.ts";
import { collect, jsonOption } from "../options.ts";
import { printNotices, printReport } from "../report.ts";

const EXAMPLES = `
Examples:
  teno plot out/dmr --contours 43 --range 1.887:20.9 --zoom 0:3,0:1
  teno plot out/teno5 out/cweno5 --schlieren
  teno plot out/teno5 out/cweno5 --line y=0.1 --reference exact.csv
  teno plot out/explosion-3d --radial --field density,pressure
  teno plot out/wing --history residual --log`;

export function registerPlot(program: Command): void {
  program
    .command("plot")
    .description("draw a run, or several side by side, as fields, contours, cuts or histories")
    .argument("<dir...>", "output folders of runs, or their .vtu files")
    .option("--field <name>", "density, pressure, u, v, w, speed, mach, entropy or q; a cut takes a list")
    .option("--time <t>", "draw the snapshot nearest this time (default: the last)")
    .option("--range <low:high>", "values that the colours, the contours or a chart's height span")
    .option("--zoom <x0:x1,y0:y1>", "part to show; either range may be left out")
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
    .option("--against <column>", "with --history, the horizontal axis (default: time, or step if steady)")
    .option("--reference <path>", "a CSV file or another run, drawn in black; repeatable", collect)
    .option("--log", "logarithmic vertical axis")
    .option("--csv <file>", "also write the chart's numbers")
    .optionsGroup("Output:")
    .option("--label <text>", "name of each run, then of each reference; repeatable", collect)
    .option("--title <text>", "text above the figure")
    .option("--columns <count>", "panels in a row")
    .option("--width <pixels>", "greatest width of the picture (default: 1200; 900 for one chart)")
    .option("--out <file>", "PNG file to write (default: plot-*.png in the first folder)")
    .option("--overwrite", "let --out or --csv replace a file that a run wrote")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(async (paths: string[], flags: PlotFlags) => {
      // Drawing needs a large native library, which other commands should not wait for.
      const { plot } = await import("../../node/plot/plot.ts");
      const report = await plot(paths, flags);
      printNotices(report.notices);
      const files = [report.picture, report.csv].filter(Boolean).map((file) => `Wrote ${file}`);
      printReport(flags.json, report, () => files.join("\n"));
    });
}
