import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { toFields } from "../../case/prepare/units.ts";
import { formatNumber } from "../../common/format.ts";
import { frictionOn } from "../../engine/measure/friction.ts";
import { sideLoads } from "../../engine/measure/side-loads.ts";
import { csvRow } from "../../output/csv.ts";
import { schemeName } from "../../scheme/options.ts";
import { frictionCoefficient, pressureCoefficient } from "../../simulation/results/coefficients.ts";
import type { Stepper } from "../../simulation/stepping/stepper.ts";
import { surfaceFiles } from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";

/** Writes a table of faces for each of `output.surface`, and returns the files by boundary. */
export async function writeSurfaces(
  { problem, surfaceSides, reference, case: { output } }: PreparedCase,
  stepper: Stepper,
  folder: OutputFolder,
): Promise<Record<string, string>> {
  const { mesh } = problem;
  const axes = ["x", "y", "z"].slice(0, mesh.dimension);
  const files = surfaceFiles(output.surface);
  for (const [boundary, file] of files) {
    const sides = surfaceSides.get(boundary) as Int32Array;
    const measures = await stepper.measure(new Int32Array(), sides);
    const frictions = frictionOn(problem, sides, measures.sideStates, stepper.now.time);
    const rows = sideLoads(problem, sides, measures).map((load, row) => {
      const { centre, pressure, area, vector } = load;
      const normal = vector.map((component) => component / Math.hypot(...vector));
      return csvRow([
        ...centre,
        pressure,
        area,
        ...normal,
        ...(frictions ? [...frictions[row].stress, frictions[row].heatFlux] : []),
        ...(reference ? [pressureCoefficient(reference, load)] : []),
        ...(reference && frictions ? [frictionCoefficient(reference, load, frictions[row])] : []),
      ]);
    });
    const viscous = frictions ? [...axes.map((axis) => `shear_${axis}`), "heat_flux"] : [];
    const coefficients = reference ? ["cp", ...(frictions ? ["cf"] : [])] : [];
    const header = csvRow([
      ...axes,
      "pressure",
      "area",
      ...axes.map((axis) => `n${axis}`),
      ...viscous,
      ...coefficients,
    ]);
    await folder.write(file, header + rows.join(""));
  }
  return Object.fromEntries(files);
}

export async function writePicture(
  { case: { name: caseName } }: PreparedCase,
  stepper: Stepper,
  folder: OutputFolder,
): Promise<void> {
  const { problem } = stepper;
  const [{ name }] = problem.equations.quantities;
  const values = toFields(problem, await stepper.read())[name];
  const when = problem.isSteady ? `step ${stepper.now.step}` : `t = ${formatNumber(stepper.now.time, 6)}`;
  const title = `${caseName}, ${schemeName(problem.scheme)}, ${when}`;
  // The canvas is a large native library, which a run should not hold while it steps.
  const { fieldPicture } = await import("../plot/raster.ts");
  await folder.write(`${name}.png`, fieldPicture(problem.mesh, values, { name, title }));
}
