import { ruleAverages } from "../case/initial/cell-averages.ts";
import { BATCH, type Sampler } from "../expression/evaluate.ts";
import type { Mesh } from "../mesh/mesh.ts";

/**
 * A real field of period 1 in x and y: `unit` times the sum of a cos θ + b sin θ, where θ = 2π(mx + ny).
 * `modes[m]` lists a and b in turn for n = −N to N.
 */
export interface FourierField {
  unit: number;
  modes: number[][];
}

const QUADRATURE_DEGREE = 7;

function valueAt({ unit, modes }: FourierField, x: number, y: number): number {
  const highest = (modes[0].length / 2 - 1) / 2;
  const [turnCos, turnSin] = [Math.cos(2 * Math.PI * y), Math.sin(2 * Math.PI * y)];
  let sum = 0;
  for (let m = 0; m < modes.length; m++) {
    const row = modes[m];
    // Each n turns the phase by 2πy.
    let cos = Math.cos(2 * Math.PI * (m * x - highest * y));
    let sin = Math.sin(2 * Math.PI * (m * x - highest * y));
    for (let at = 0; at < row.length; at += 2) {
      sum += row[at] * cos + row[at + 1] * sin;
      const turned = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = turned;
    }
  }
  return unit * sum;
}

/** The mean over the volume of |value − the field's average over the cell|. */
export function meanDeparture(mesh: Mesh, values: Float64Array, field: FourierField): number {
  const [x, y, z, t, output] = Array.from({ length: 5 }, () => new Float64Array(BATCH));
  const sampler: Sampler = {
    inputs: [x, y, z, t],
    outputs: [output],
    run(count: number): void {
      for (let i = 0; i < count; i++) output[i] = valueAt(field, x[i], y[i]);
    },
  };
  const averages = ruleAverages(mesh, QUADRATURE_DEGREE, sampler);
  const { cellVolumes } = mesh;
  const sum = cellVolumes.reduce(
    (total, size, cell) => total + size * Math.abs(values[cell] - averages[cell]),
    0,
  );
  return sum / cellVolumes.reduce((total, size) => total + size);
}
