import { dot } from "../../common/algebra.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../../mesh/geometry/geometry.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { BOUNDARY_KINDS } from "../../scheme/implicit/library.ts";
import { cellsOfLine, type Lines } from "../../scheme/implicit/lines.ts";
import type { BoundaryPatch, Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { sideDepth } from "../../scheme/time/diffusive-step.ts";
import { cellVolume } from "../../scheme/time/step-bounds.ts";
import type { Domain } from "../domain.ts";
import { faceInputs } from "../faces.ts";

/** A side as a first-order scheme sees it, in solver units. */
export interface Coupling {
  /** The local index of the cell beyond it; or at a boundary, -1 less its kind. */
  link: number;
  /** The mean unit normal. Where the flow is prescribed, its first part is the velocity along that instead. */
  normal: number[];
  area: number;
  /** Between the centres, or from the centre to the boundary. */
  inverseDistance: number;
}

/** A cell's row of the linear system. */
export interface Row {
  localIndex: number;
  volume: number;
  /** The area of the faces that its line does not cross. */
  surface: number;
  /** Of a ring: its plane section, times 2π. */
  section: number;
  /** First the side toward the previous cell of the line, if there is one, and second that toward the next. */
  couplings: Coupling[];
}

export const [PREVIOUS, NEXT] = [0, 1];

/** The most sides that a row has. */
export const couplingsPerRow = ({ plans }: Problem): number =>
  Math.max(...Object.values(plans).map(({ shapeIndex }) => SHAPES[shapeIndex].faces.length));

/** By colour, the owned lines as lists of mesh cells. Long ones come first, so that those of a workgroup end together. */
export function ownedLines(lines: Lines, { localIndices, ownedCount }: Domain): number[][][] {
  return lines.heads.map((heads) =>
    [...heads]
      .filter((head) => localIndices[head] >= 0 && localIndices[head] < ownedCount)
      .map((head) => cellsOfLine(lines, head))
      .sort((a, b) => b.length - a.length || localIndices[a[0]] - localIndices[b[0]]),
  );
}

function boundaryKind({ equations }: Problem, { type, values }: BoundaryPatch): number {
  const { holds, isImpermeable } = equations.boundaries[type];
  if (holds === "velocity")
    return values.length > equations.dimension
      ? BOUNDARY_KINDS.ISOTHERMAL_WALL
      : BOUNDARY_KINDS.ADIABATIC_WALL;
  if (isImpermeable) return BOUNDARY_KINDS.SLIP_WALL;
  return {
    nothing: BOUNDARY_KINDS.HOLDS_NOTHING,
    state: BOUNDARY_KINDS.HOLDS_STATE,
    pressure: BOUNDARY_KINDS.HOLDS_STATIC_PRESSURE,
    "total pressure": BOUNDARY_KINDS.HOLDS_TOTAL_PRESSURE,
  }[holds ?? "nothing"];
}

function couplingMaker(problem: Problem, { neighbours }: Lines, domain: Domain): (side: number) => Coupling {
  const { mesh, scheme, scales } = problem;
  const rules = faceRules(scheme.order);
  const sidePoints = rules.map((rule) => new SidePoints(problem, rule));
  const velocity = faceInputs(problem, undefined).map((part) => compileExpression(part));
  // Across a rotated periodic side, the other cell's correction is left to the next step.
  const kinds = new Uint8Array(neighbours.length).fill(BOUNDARY_KINDS.HOLDS_STATE);
  for (const patch of problem.patches) {
    const kind = boundaryKind(problem, patch);
    for (const side of patch.sides) kinds[side] = kind;
  }
  return (side) => {
    const shape = sideFace(mesh, side).length - 2;
    const { areas, sweeps, positions } = sidePoints[shape];
    const vector = [0, 0, 0];
    let flow = 0;
    sidePoints[shape].placeOn(side);
    rules[shape].weights.forEach((weight, q) => {
      for (let axis = 0; axis < mesh.dimension; axis++) {
        const part = weight * sweeps[q] * areas[3 * q + axis];
        vector[axis] += part;
        flow +=
          part * (velocity[axis]?.(positions[3 * q], positions[3 * q + 1], positions[3 * q + 2], 0) ?? 0);
      }
    });
    const size = Math.sqrt(dot(vector, vector));
    const isStopped = kinds[side] >= BOUNDARY_KINDS.SLIP_WALL;
    const direction = velocity.length > 0 ? [isStopped ? 0 : flow, 0, 0] : vector;
    const twin = mesh.sideTwins[side];
    return {
      link: neighbours[side] < 0 ? -1 - kinds[side] : domain.localIndices[neighbours[side]],
      normal: direction.map((part) => size && part / size),
      // What a cell sends to itself across a period comes back.
      area: neighbours[side] === mesh.sideCells[side] ? 0 : size,
      inverseDistance: scales.length / (sideDepth(mesh, side) + (twin < 0 ? 0 : sideDepth(mesh, twin))),
    };
  };
}

/** Returns what gives the rows of a line's cells. */
export function rowMaker(problem: Problem, lines: Lines, domain: Domain): (line: number[]) => Row[] {
  const { cellSideStart, radii } = problem.mesh;
  const couplingOf = couplingMaker(problem, lines, domain);
  return (line) =>
    line.map((cell, place) => {
      const sides = Array.from(
        { length: cellSideStart[cell + 1] - cellSideStart[cell] },
        (_, face) => cellSideStart[cell] + face,
      );
      const previous = sides.find((side) => lines.neighbours[side] === line[place - 1]);
      const next = sides.find((side) => side === lines.onward[cell]);
      const rest = sides.filter((side) => side !== previous && side !== next);
      const ordered = [previous ?? rest.shift(), next ?? rest.shift(), ...rest] as number[];
      const couplings = ordered.map(couplingOf);
      // The ends of a line count by their smaller faces too, as the cells between them do.
      const areas = couplings.map(({ area }) => area).sort((a, b) => b - a);
      const volume = cellVolume(problem, cell);
      const surface = areas.slice(line.length > 1 ? 2 : 0).reduce((sum, area) => sum + area, 0);
      return {
        localIndex: domain.localIndices[cell],
        volume,
        surface: surface || areas[0],
        section: radii ? (volume * problem.scales.length) / radii[cell] : 0,
        couplings,
      };
    });
}
