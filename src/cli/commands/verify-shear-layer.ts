import { formatCount } from "../../common/format.ts";
import type { MeasureOptions } from "../../verify/measure.ts";
import { type Layer, runLayer, type ShearLayerRow } from "../../verify/shear-layer.ts";
import { columns, edge, rowName } from "./verify-table.ts";

const line = columns([9, 8, 5, 6, 5, 7, 7, 6], 3);

export const describeLayer = (row: Layer): string =>
  `shear-layer, ${rowName(row)} on ${row.shape} of h = ${edge(row)}, density ratio ${row.ratio}`;

/** Runs the study, and prints each row as it comes. */
export async function verifyShearLayer(
  layers: Layer[],
  options: MeasureOptions,
  print: (text: string) => void,
): Promise<ShearLayerRow[]> {
  print("shear-layer: the growth rate of a wave on a tanh layer, for each ratio of densities\n");
  print(`${line(["shape", "scheme", "h", "cells", "ratio", "rate", "theory", "share"])}\n`);
  const rows: ShearLayerRow[] = [];
  for (const layer of layers) {
    const row = await runLayer(layer, options);
    const { growthRate, theory } = row;
    const rates = [growthRate, theory, growthRate && growthRate / theory].map((x) => x?.toFixed(3) ?? "-");
    const labels = [row.shape, rowName(row), edge(row), formatCount(row.cells), String(row.ratio)];
    print(`${line([...labels, ...rates])}${row.failures.length > 0 ? "  FAILED" : ""}\n`);
    rows.push(row);
  }
  return rows;
}
