import { cross, dot, unit } from "../../common/algebra.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import { sideCentre } from "../../mesh/geometry/geometry.ts";
import type { BoundaryPatch } from "../../scheme/problem.ts";
import type { Setting } from "./setting.ts";

/** What turns loads into coefficients, in the case's units. Vectors have three parts. */
export interface Reference {
  length: number;
  area: number;
  point: number[];
  pressure: number;
  /** ρ |u|² / 2 */
  dynamicPressure: number;
  /** Unit vectors: along the free stream, across it, and the axis of a moment that lifts the nose. */
  drag: number[];
  lift: number[];
  pitch: number[];
}

/** The types of boundary that may hold the free stream, the likeliest first. */
const FREE_STREAMS = ["farfield", "state"];
/** Values that differ by less than this fraction are one. */
const SAME = 1e-9;

export const in3D = ([x, y, z = 0]: number[]): number[] => [x, y, z];

/** The density, the velocity and the pressure of the far field, each only if it is the same everywhere and always. */
function freeStream(
  { mesh, endTime }: Setting,
  patches: BoundaryPatch[],
): { rho?: number; velocity?: number[]; p?: number } {
  const type = FREE_STREAMS.find((each) => patches.some((patch) => patch.type === each));
  const states = patches
    .filter((patch) => patch.type === type)
    .flatMap(({ sides, values }) => {
      const evaluators = values.map((value) => compileExpression(value));
      return [...sides].flatMap((side) => {
        const [x, y, z] = in3D(sideCentre(mesh, side));
        return [0, endTime / Math.PI, endTime].map((t) => evaluators.map((of) => of(x, y, z, t, side)));
      });
    });
  const shared = (start: number, end: number): number[] | undefined => {
    const first = states[0]?.slice(start, end);
    const isSame = (state: number[]): boolean =>
      first.every((value, i) => Math.abs(state[start + i] - value) <= SAME * Math.hypot(...first));
    return first && states.every(isSame) ? first : undefined;
  };
  const last = mesh.dimension + 1;
  return { rho: shared(0, 1)?.[0], velocity: shared(1, last), p: shared(last, last + 1)?.[0] };
}

/** The case's `[reference]` with its defaults. Undefined if it has none, or a faulty one. */
export function resolveReference(setting: Setting, patches: BoundaryPatch[]): Reference | undefined {
  const { mesh, faults } = setting;
  const given = setting.case.reference;
  if (!given || ["reference", "boundary", "initial"].some((section) => faults.has(section))) return undefined;
  for (const key of ["point", "velocity", "up"] as const) {
    if (given[key] && (given[key].length < mesh.dimension || given[key].slice(mesh.dimension).some(Boolean)))
      faults.add(`reference.${key}`, `the mesh is ${mesh.dimension}D, so give ${mesh.dimension} components.`);
  }
  const { rho, p, velocity, length = 1, point = [0, 0] } = { ...freeStream(setting, patches), ...given };
  for (const [key, value] of Object.entries({ rho, p, velocity })) {
    if (value === undefined)
      faults.add(
        `reference.${key}`,
        "is missing, and no far field has one value of it to stand in. Give it.",
      );
  }
  if (rho === undefined || p === undefined || !velocity) return undefined;
  if (!velocity.some(Boolean))
    faults.add("reference.velocity", "is zero, and coefficients are divided by its square. Give another.");
  else if (mesh.radii && velocity[1] !== 0)
    faults.add("reference.velocity", "must lie along x, the axis of an axisymmetric case.");
  if (faults.has("reference")) return undefined;

  const drag = unit(in3D(velocity));
  const isPitchedInZ = drag[2] !== 0 && drag[1] === 0;
  const usualUp = mesh.dimension === 2 ? [-drag[1], drag[0]] : isPitchedInZ ? [0, 0, 1] : [0, 1, 0];
  const across = cross(in3D(given.up ?? usualUp), drag);
  if (Math.hypot(...across) <= SAME * Math.hypot(...(given.up ?? usualUp))) {
    faults.add(
      "reference.up",
      "must point across the free stream. Give the direction of lift, such as [1, 0, 0].",
    );
    return undefined;
  }
  const pitch = unit(across);
  return {
    length,
    area: given.area ?? (mesh.dimension === 2 && !mesh.radii ? length : length ** 2),
    point: in3D(point),
    pressure: p,
    dynamicPressure: 0.5 * rho * dot(velocity, velocity),
    drag,
    lift: cross(drag, pitch),
    pitch,
  };
}
