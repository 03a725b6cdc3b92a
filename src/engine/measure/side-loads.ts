import { CurvedSide } from "../../mesh/curves/curved-side.ts";
import { isCurvedSide } from "../../mesh/curves/curves.ts";
import { faceRule, faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideAreaVector, sideCentre, sideFace } from "../../mesh/geometry/geometry.ts";
import { UNITS } from "../../physics/quantity.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import type { Measures } from "../backend.ts";

/** A boundary side and the pressure on it, in the case's units. */
export interface SideLoad {
  centre: number[];
  area: number;
  /** The integral of the outward normal. */
  vector: number[];
  pressure: number;
  force: number[];
  /** The force of a uniform pressure of one. */
  forcePerPressure: number[];
}

interface CurvedShape extends Pick<SideLoad, "centre" | "area" | "vector"> {
  /** Each Gauss point's part of `vector`. */
  parts: number[][];
}

function curvedShapes({ mesh, scheme }: Problem): (side: number) => CurvedShape {
  const rules = faceRules(scheme.order);
  const placers: CurvedSide[] = [];
  return (side) => {
    const kind = sideFace(mesh, side).length - 2;
    placers[kind] ??= new CurvedSide(mesh, rules[kind]);
    placers[kind].placeOn(side);
    const { areas, positions, total } = placers[kind];
    const vector = Array.from(total.subarray(0, mesh.dimension));
    const parts = Array.from(rules[kind].weights, (weight, q) =>
      vector.map((_, axis) => weight * areas[3 * q + axis]),
    );
    const sizes = parts.map((part) => Math.hypot(...part));
    const area = sizes.reduce((sum, size) => sum + size);
    const centre = vector.map(
      (_, axis) => sizes.reduce((sum, size, q) => sum + size * positions[3 * q + axis], 0) / area,
    );
    return { centre, area, vector, parts };
  };
}

function planeLoads(
  problem: Problem,
  sides: Int32Array,
  { sidePressures, sideStates }: Measures,
): SideLoad[] {
  const { mesh, equations, scales } = problem;
  const unit = UNITS.pressure(scales);
  const curvedShape = curvedShapes(problem);
  return Array.from(sides, (side, row) => {
    if (!isCurvedSide(mesh, side)) {
      const vector = sideAreaVector(mesh, side);
      const pressure = sidePressures[row] * unit;
      const force = vector.map((area) => pressure * area);
      const area = Math.hypot(...vector);
      return { centre: sideCentre(mesh, side), area, vector, pressure, force, forcePerPressure: vector };
    }
    const { parts, ...shape } = curvedShape(side);
    const start = row * (sideStates.length / sides.length);
    const pressures = parts.map(
      (_, q) =>
        unit * equations.library.f64("pressure")(sideStates.subarray(start + q * equations.variableCount)),
    );
    const integral = (of: (part: number[]) => number): number =>
      parts.reduce((sum, part, q) => sum + pressures[q] * of(part), 0);
    const force = shape.vector.map((_, axis) => integral((part) => part[axis]));
    const pressure = integral((part) => Math.hypot(...part)) / shape.area;
    return { ...shape, pressure, force, forcePerPressure: shape.vector };
  });
}

/** The area and the force of the ring that each side sweeps. Radial forces cancel round it. */
function revolvedLoads(
  problem: Problem,
  sides: Int32Array,
  { sideStates }: Measures,
  loads: SideLoad[],
): SideLoad[] {
  const { equations, scales, scheme } = problem;
  const rule = faceRule(2, scheme.order - 1);
  const points = new SidePoints(problem, rule);
  return loads.map((load, row) => {
    const start = row * (sideStates.length / sides.length);
    let [area, frontalArea, thrust] = [0, 0, 0];
    points.placeOn(sides[row]);
    rule.weights.forEach((weight, q) => {
      const [x, y] = points.areas.subarray(3 * q);
      const fraction = weight * points.sweeps[q] * scales.length ** 2;
      area += fraction * Math.hypot(x, y);
      frontalArea += fraction * x;
      thrust +=
        fraction *
        x *
        equations.library.f64("pressure")(sideStates.subarray(start + q * equations.variableCount));
    });
    return { ...load, area, force: [thrust * UNITS.pressure(scales), 0], forcePerPressure: [frontalArea, 0] };
  });
}

/** From the measures of just these sides. On a curved side, each Gauss point's pressure acts along its own normal. */
export function sideLoads(problem: Problem, sides: Int32Array, measures: Measures): SideLoad[] {
  const loads = planeLoads(problem, sides, measures);
  return problem.mesh.radii ? revolvedLoads(problem, sides, measures, loads) : loads;
}
