import { in3D, type Reference } from "../../case/prepare/reference.ts";
import { cross, dot, minus, unit } from "../../common/algebra.ts";
import type { Friction } from "../../engine/measure/friction.ts";
import type { SideLoad } from "../../engine/measure/side-loads.ts";

/** Of lift, drag and the moment that lifts the nose. */
export interface Coefficients {
  cl: number;
  cd: number;
  cm: number;
}

/** `forces` are those on each of the sides that have these `loads`. */
export function coefficientsOf(reference: Reference, loads: SideLoad[], forces: number[][]): Coefficients {
  const { pressure, dynamicPressure, area, length, point, drag, lift, pitch } = reference;
  const sums = { cl: 0, cd: 0, cm: 0 };
  loads.forEach(({ centre, forcePerPressure }, row) => {
    const force = in3D(
      forces[row].map((part, axis) => (part - pressure * forcePerPressure[axis]) / (dynamicPressure * area)),
    );
    sums.cl += dot(force, lift);
    sums.cd += dot(force, drag);
    sums.cm += dot(cross(minus(in3D(centre), point), force), pitch) / length;
  });
  return sums;
}

export const pressureCoefficient = ({ pressure, dynamicPressure }: Reference, load: SideLoad): number =>
  (load.pressure - pressure) / dynamicPressure;

/** Of the stress along the side. It is negative where that points upstream, so it changes sign where the flow separates. */
export function frictionCoefficient(reference: Reference, load: SideLoad, { stress }: Friction): number {
  const normal = unit(load.vector);
  const along = stress.map((part, axis) => part - dot(stress, normal) * normal[axis]);
  return ((dot(in3D(along), reference.drag) < 0 ? -1 : 1) * Math.hypot(...along)) / reference.dynamicPressure;
}
