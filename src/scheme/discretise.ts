import type { Mesh } from "../mesh/mesh.ts";
import { sharedArray, sharedCopy } from "../mesh/shared-array.ts";
import { hasOpposite } from "../reconstruction/layers/layers.ts";
import { planCells } from "../reconstruction/plan.ts";
import type { Problem, ProblemDefinition } from "./problem.ts";
import { rulesOf } from "./problem.ts";

/** Below these orders, one-sided fits are stable as they are. */
const MIN_CONSTRAINED_ORDER = 4;
const MIN_TAPERED_ORDER = 5;
/** That of the third and fourth layers. */
const INNER_DEGREE = 4;

/** Lowers the degree of the cells of these sides, and then of each further layer, to the next of `byDepth`. */
function taper(
  { cellSideStart, sideCells, sideTwins }: Mesh,
  sides: Int32Array,
  byDepth: number[],
  degrees: Uint8Array,
): void {
  let front = new Set(Array.from(sides, (side) => sideCells[side]));
  for (const degree of byDepth) {
    const next = new Set<number>();
    for (const cell of front) {
      degrees[cell] = Math.min(degrees[cell] || degree, degree);
      for (const twin of sideTwins.subarray(cellSideStart[cell], cellSideStart[cell + 1]))
        if (twin >= 0) next.add(sideCells[twin]);
    }
    front = next;
  }
}

/**
 * To a wave that enters, a one-sided fit is a downwind one. Between layers of cells it amplifies that wave from degree 4
 * on, so the degree tapers off toward an open boundary.
 */
function taperedDegrees({ mesh, equations, scheme, patches }: ProblemDefinition): Uint8Array | undefined {
  if (scheme.order < MIN_TAPERED_ORDER || !scheme["open-boundary-taper"]) return undefined;
  const { cellSideStart, sideCells, cellShapes } = mesh;
  const isLayered = (side: number): boolean =>
    hasOpposite(cellShapes[sideCells[side]], side - cellSideStart[sideCells[side]]);
  let degrees: Uint8Array | undefined;
  for (const patch of patches) {
    const [{ sides }, { nearDegree }] = [patch, rulesOf(equations, patch)];
    if (!nearDegree || !sides.some(isLayered)) continue;
    degrees ??= sharedArray(Uint8Array, mesh.cellCount);
    taper(mesh, sides.filter(isLayered), [nearDegree, nearDegree, INNER_DEGREE, INNER_DEGREE], degrees);
  }
  return degrees;
}

function constrainedSides(
  { equations, scheme, patches }: ProblemDefinition,
  mirrored: Set<number>,
): Int32Array {
  // The limiter would take a wall's ghost, which is not limited, for one of its bounds.
  const isOn =
    scheme["wall-constraint"] &&
    scheme.order >= MIN_CONSTRAINED_ORDER &&
    scheme.limiter === "none" &&
    equations.isGas;
  const walls = patches.filter(({ type }) => isOn && equations.boundaries[type].isImpermeable);

  return sharedCopy(
    Int32Array,
    walls.flatMap(({ sides }) => [...sides].filter((side) => !mirrored.has(side))),
  ).sort();
}

function faceBits({ cellCount, sideCells, cellSideStart }: Mesh, sides: Int32Array): Uint8Array {
  const bits = sharedArray(Uint8Array, cellCount);
  for (const side of sides) bits[sideCells[side]] |= 1 << (side - cellSideStart[sideCells[side]]);
  return bits;
}

/** Works out the stencils' sizes, and what each cell's fit must heed. The engines then make the fits. */
export function discretise(definition: ProblemDefinition): Problem {
  const { mesh, scheme, equations, mirrors } = definition;
  const mirrored = new Set(mirrors.flatMap(({ sides }) => sides));
  const wallSides = constrainedSides(definition, mirrored);
  return {
    ...definition,
    patches: definition.patches.map((patch) => ({
      ...patch,
      isMirrored: patch.sides.every((side) => mirrored.has(side)),
    })),
    plans: planCells(mesh, { ...scheme, hasGradients: equations.viscosity !== undefined }),
    wallSides,
    fitRules: {
      ...scheme,
      walls: wallSides.length > 0 ? faceBits(mesh, wallSides) : undefined,
      degrees: taperedDegrees(definition),
    },
  };
}
