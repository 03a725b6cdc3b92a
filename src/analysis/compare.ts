import { InputError } from "../common/errors.ts";
import { formatNumber, formatPrecisely } from "../common/format.ts";
import { quote } from "../common/suggest.ts";
import { MAX_GAP, transfer } from "../mesh/transfer/index.ts";
import { type Averager, averagedFields } from "./averaged-fields.ts";
import { asRows, meshOf, trueVolumes } from "./geometry.ts";
import { childStarts, type Measured } from "./nesting.ts";
import { type Norms, normsOf } from "./norms.ts";
import { primitiveQuantities, type QuantityName, quantityValues } from "./quantities.ts";
import type { Loaded } from "./solution.ts";

type Side = Loaded & Measured & { volume: number };

/** The norms of the difference, over the cells of the coarser mesh, onto which the finer run is averaged. */
export function compareSnapshots(
  a: Loaded,
  b: Loaded,
  asked: QuantityName[] | undefined,
  notify: (notice: string) => void,
): Record<string, Norms> {
  requireAlike(a, b);
  const names = asked ?? sharedQuantities(a, b, notify);
  const times = [a, b].map(({ snapshot }) => formatPrecisely(snapshot.time));
  if (times[0] !== times[1])
    notify(`The times differ: ${a.file} is at t = ${times[0]}, and ${b.file} at t = ${times[1]}.`);
  const isAxisymmetric = a.snapshot.isAxisymmetric ?? b.snapshot.isAxisymmetric;
  const cellSize = ({ volume, mesh }: Side): number => volume / mesh.cellCount;
  const [coarse, fine] = [a, b]
    .map((loaded) => measured({ ...loaded, snapshot: { ...loaded.snapshot, isAxisymmetric } }))
    .sort((one, other) => cellSize(other) - cellSize(one));
  const starts = childStarts(coarse, fine);
  const fields =
    starts && coarse.mesh.cellCount === fine.mesh.cellCount
      ? fine.snapshot.fields
      : averagedFields(
          fine.snapshot,
          starts ? overChildren(starts, fine) : overOverlaps(coarse, fine, notify),
        );
  const averaged = { ...fine.snapshot, mesh: coarse.snapshot.mesh, fields };
  return Object.fromEntries(
    names.map((name) => {
      const others = quantityValues(averaged, name, fine.file);
      const differences = quantityValues(coarse.snapshot, name, coarse.file).map(
        (value, cell) => value - others[cell],
      );
      const norms = normsOf(differences, coarse.volumes);
      if (!norms)
        throw new InputError(
          `${quote(name)} is a number in no cell that the runs share. Give another --field.`,
        );
      return [name, norms];
    }),
  );
}

function requireAlike(a: Loaded, b: Loaded): void {
  const [first, second] = [a, b].map(({ snapshot }) =>
    snapshot.isAxisymmetric ? "axisymmetric" : `${snapshot.mesh.dimension}D`,
  );
  // A snapshot that lies alone does not say whether it is axisymmetric.
  const areKnown = [a, b].every(({ snapshot }) => snapshot.isAxisymmetric !== undefined);
  if (a.snapshot.mesh.dimension !== b.snapshot.mesh.dimension || (areKnown && first !== second))
    throw new InputError(
      `${a.file} is ${first}, and ${b.file} is ${second}. Compare samples along a line in each.`,
    );
}

function sharedQuantities(a: Loaded, b: Loaded, notify: (notice: string) => void): QuantityName[] {
  const [first, second] = [a, b].map(({ snapshot }) =>
    primitiveQuantities(snapshot).filter((name) => name !== "w" || snapshot.mesh.dimension === 3),
  );
  const shared = first.filter((name) => second.includes(name));
  if (shared.length === 0)
    throw new InputError(
      `${a.file} and ${b.file} have no field in common. Compare runs of the same equations.`,
    );
  const alone = [...first, ...second].filter((name) => !shared.includes(name));
  if (alone.length > 0) notify(`Left out, since only one run has it: ${alone.join(", ")}.`);
  return shared;
}

function measured(loaded: Loaded): Side {
  const mesh = meshOf(loaded);
  const volumes = trueVolumes(loaded, mesh);
  return { ...loaded, mesh, volumes, volume: volumes.reduce((sum, volume) => sum + volume) };
}

function overChildren(starts: Int32Array, { volumes }: Measured): Averager {
  return (columns) =>
    columns.map((values) =>
      new Float64Array(starts.length - 1).map((_, cell) => {
        let [sum, volume] = [0, 0];
        for (let child = starts[cell]; child < starts[cell + 1]; child++) {
          sum += volumes[child] * values[child];
          volume += volumes[child];
        }
        return sum / volume;
      }),
    );
}

/** Exact too for each fine cell that lies wholly in a coarse one. A coarse cell that the fine mesh misses gets NaN. */
function overOverlaps(coarse: Side, fine: Side, notify: (notice: string) => void): Averager {
  return (columns) => {
    const width = columns.length;
    const { values, sharedVolume, outside } = transfer(asRows(fine.mesh, columns), coarse.mesh);
    if (sharedVolume === 0)
      throw new InputError(
        `The meshes of ${coarse.file} and ${fine.file} do not overlap. Compare runs on one region, in the same units.`,
      );
    const larger = coarse.volume > fine.volume ? coarse : fine;
    if (sharedVolume < (1 - MAX_GAP) * larger.volume)
      notify(
        `The meshes share only ${formatNumber((100 * sharedVolume) / larger.volume, 3)}% of that of ${larger.file}. The norms are over that part.`,
      );
    for (const cell of outside) values.fill(Number.NaN, width * cell, width * (cell + 1));
    return columns.map((_, column) =>
      new Float64Array(coarse.mesh.cellCount).map((_, cell) => values[width * cell + column]),
    );
  };
}
