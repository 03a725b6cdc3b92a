import FFT from "fft.js";
import { InputError } from "../common/errors.ts";
import { meshOf } from "./geometry.ts";
import { valuesAtPoints } from "./interpolate.ts";
import { quantityValues } from "./quantities.ts";
import type { Loaded } from "./solution.ts";

/**
 * E(k) = Σ |ŵ|² / (2 Δk) over the shell round k, where w = √ρ u and Δk = 2π over the box's longest side. With the mean
 * flow's part, Σ E Δk is the kinetic energy in unit volume. Shells go up to two mean cells a wave.
 */
export function energySpectrum(loaded: Loaded): { wavenumbers: Float64Array; energies: Float64Array } {
  const { snapshot, file } = loaded;
  const mesh = meshOf(loaded);
  const { dimension, bounds } = mesh;
  const notABox = (reason: string): InputError =>
    new InputError(
      `A spectrum needs a box that is periodic along every axis, and ${file} ${reason}. Draw a cut or a history instead.`,
    );
  if ((snapshot.periodicPairs ?? dimension) < dimension) throw notABox("has other boundaries");
  const lengths = bounds.max.map((high, axis) => high - bounds.min[axis]);
  const spacing = (lengths.reduce((volume, length) => volume * length) / mesh.cellCount) ** (1 / dimension);
  const counts = lengths.map((length) => 2 ** Math.max(1, Math.ceil(Math.log2(length / spacing) - 1e-6)));
  const strides = counts.map((_, axis) =>
    counts.slice(0, axis).reduce((product, count) => product * count, 1),
  );
  const total = strides[dimension - 1] * counts[dimension - 1];
  const indexAlong = (axis: number, point: number): number =>
    Math.floor(point / strides[axis]) % counts[axis];
  const points = new Float64Array(3 * total).map((_, at) => {
    const axis = at % 3;
    if (axis >= dimension) return 0;
    return bounds.min[axis] + ((indexAlong(axis, (at - axis) / 3) + 0.5) * lengths[axis]) / counts[axis];
  });
  const density = quantityValues(snapshot, "density", file);
  const weighted = ["u", "v", "w"]
    .slice(0, dimension)
    .map((name) => quantityValues(snapshot, name, file).map((part, cell) => part * Math.sqrt(density[cell])));
  const sampled = valuesAtPoints(mesh, weighted, points);
  if (sampled[0].some(Number.isNaN)) throw notABox("does not fill one");

  const longest = Math.max(...lengths);
  const step = (2 * Math.PI) / longest;
  const energies = new Float64Array(Math.max(1, Math.floor(longest / spacing / 2 + 1e-6)));
  for (const values of sampled) {
    const modes = transformed(values, counts, strides);
    for (let point = 0; point < total; point++) {
      let square = 0;
      for (let axis = 0; axis < dimension; axis++) {
        const index = indexAlong(axis, point);
        square += ((Math.min(index, counts[axis] - index) * longest) / lengths[axis]) ** 2;
      }
      const shell = Math.round(Math.sqrt(square));
      if (shell >= 1 && shell <= energies.length)
        energies[shell - 1] += (modes[2 * point] ** 2 + modes[2 * point + 1] ** 2) / (2 * step * total ** 2);
    }
  }
  return { wavenumbers: energies.map((_, shell) => (shell + 1) * step), energies };
}

/** The discrete Fourier transform of a grid, axis by axis, as pairs of real and imaginary parts. */
function transformed(values: Float64Array, counts: number[], strides: number[]): Float64Array {
  const modes = new Float64Array(2 * values.length).map((_, at) => (at % 2 === 0 ? values[at / 2] : 0));
  counts.forEach((count, axis) => {
    const fft = new FFT(count);
    const stride = strides[axis];
    const [line, result] = [new Float64Array(2 * count), new Float64Array(2 * count)];
    for (let row = 0; row < values.length / count; row++) {
      const first = (row % stride) + Math.floor(row / stride) * stride * count;
      const place = (at: number): number => 2 * (first + (at >> 1) * stride) + (at & 1);
      for (let at = 0; at < 2 * count; at++) line[at] = modes[place(at)];
      fft.transform(result, line);
      for (let at = 0; at < 2 * count; at++) modes[place(at)] = result[at];
    }
  });
  return modes;
}
