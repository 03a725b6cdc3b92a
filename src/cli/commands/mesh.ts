import type { Command } from "commander";
import { formatCount, formatNumber } from "../../common/format.ts";
import type { MeshReport, QualityMeasure, WorstCell } from "../../mesh/report.ts";
import { jsonOption } from "../options.ts";
import { formatTable, printNotices, printReport } from "../report.ts";

const MEASURE_TITLES: Record<keyof MeshReport["quality"], string> = {
  aspectRatio: "aspect ratio",
  skewness: "skewness",
  volumeRatio: "volume ratio",
  diameter: "diameter",
};
const WORST_SHOWN = 3;

export function registerMesh(program: Command): void {
  program
    .command("mesh")
    .description("report a mesh's cells, boundaries and quality")
    .argument("<file>", "a Gmsh, SU2, Fluent or CGNS mesh, or an OpenFOAM case")
    .addOption(jsonOption())
    .action(async (file: string, { json }: { json?: boolean }) => {
      const { readMeshFile } = await import("../../node/case/mesh-file.ts");
      const { buildMesh } = await import("../../mesh/build.ts");
      const { WITHOUT_CASE } = await import("../../mesh/repair/mend.ts");
      const { meshReport } = await import("../../mesh/report.ts");
      const raw = await readMeshFile(file);
      const report = meshReport(buildMesh(raw, { innerFaces: WITHOUT_CASE }), raw.origins);
      printNotices(report.notices);
      printReport(json, report, () =>
        [overview, boundaries, quality, worstCells].map((part) => part(report)).join("\n\n"),
      );
    });
}

function overview(report: MeshReport): string {
  const { dimension, cells, nodes, measure, bounds, curvedCells } = report;
  const curved = curvedCells ? `, with ${formatCount(curvedCells)} cells curved` : "";
  const shapes = Object.entries(cells).map(([shape, count]) => `${formatCount(count)} ${shape}`);
  const ranges = bounds.min.map(
    (least, axis) => `${"xyz"[axis]} ${formatNumber(least, 9)} to ${formatNumber(bounds.max[axis], 9)}`,
  );
  return formatTable([
    ["Cells", `${shapes.join(", ")} (${dimension}D)`],
    ["Nodes", formatCount(nodes)],
    [dimension === 2 ? "Area" : "Volume", formatNumber(measure, 9) + curved],
    ["Extent", ranges.join(", ")],
  ]);
}

function boundaries(report: MeshReport): string {
  const rows = Object.entries(report.boundaries).map(([name, count]) => [name, formatCount(count)]);
  if (report.unnamedFaces > 0) rows.push(["(in no group)", formatCount(report.unnamedFaces)]);
  return formatTable([["Boundary", "faces"], ...rows], "lr");
}

function measures(report: MeshReport): [title: string, measure: QualityMeasure][] {
  return Object.entries(report.quality).map(([key, measure]) => [
    MEASURE_TITLES[key as keyof typeof MEASURE_TITLES],
    measure,
  ]);
}

/** Skewness lies between 0 and 1, where significant digits would show rounding noise. */
function formatValue(title: string, value: number): string {
  return title === MEASURE_TITLES.skewness ? value.toFixed(3) : formatNumber(value);
}

function quality(report: MeshReport): string {
  const rows = measures(report).map(([title, { min, mean, max }]) => [
    title,
    ...[min, mean, max].map((value) => formatValue(title, value)),
  ]);
  return formatTable([["Quality", "least", "mean", "greatest"], ...rows], "lrrr");
}

function worstCells(report: MeshReport): string {
  const describe = ({ cell, shape, line, element, centroid }: WorstCell): (string | number)[] => [
    cell,
    shape,
    line === undefined ? `element ${element}` : `line ${line}`,
    `(${centroid.map((x) => formatNumber(x, 7)).join(", ")})`,
  ];
  const rows = measures(report).flatMap(([title, { worst }]) =>
    worst
      .slice(0, WORST_SHOWN)
      .map((cell, rank) => [rank === 0 ? title : "", formatValue(title, cell.value), ...describe(cell)]),
  );
  return formatTable([["Worst cells", "value", "cell", "shape", "in the file", "centroid"], ...rows], "lrr");
}
