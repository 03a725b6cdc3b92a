import { cellKinds, KIND_COUNT } from "../mesh/curves/curves.ts";
import { faceRule } from "../mesh/geometry/face-quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { faceModes } from "./fit/face-modes.ts";
import { unknownCount } from "./fit/monomials.ts";
import { ReferenceFrame } from "./fit/reference-frame.ts";

/** What of a scheme decides its stencils. */
interface SchemeChoice {
  type: string;
  order: number;
  hybrid?: boolean;
  "smoothness-threshold"?: number;
  hasGradients?: boolean;
  "beta-unit"?: "volume" | "edge";
}

export interface StencilSize {
  degree: number;
  /** Rows of the stencil's matrix. */
  unknowns: number;
  /** Columns of the stencil's matrix. Spare columns name the cell itself and weigh nothing. */
  members: number;
}

/** The sizes that all cells of one kind share. */
export interface CellPlan {
  /** See `KIND_COUNT`. */
  kind: number;
  shapeIndex: number;
  dimension: number;
  faceCount: number;
  /** A face with fewer Gauss points repeats its first. */
  pointsPerFace: number;
  /** The modes of a gradient on a face, times the dimension; zero unless the scheme has gradients. */
  gradientsPerFace: number;
  /** The large stencil, then one directional stencil per face unless the scheme is linear. */
  stencils: StencilSize[];
  /** All cells of the shape are affine images of the regular one, so they have the same basis. */
  sharedBasis: boolean;
  /** Averages are weighted by the radius, so no two cells need have the same basis. */
  isRevolved?: boolean;
  /** β takes the regular cell with unit edges, rather than with unit volume. */
  hasUnitEdges?: boolean;
  /** Smooth cells take the large stencil; in a hybrid stage, without fitting the others. */
  judgesSmoothness?: boolean;
  isHybrid?: boolean;
}

/** What a basis function has on each face: its value at each Gauss point, then its gradients. */
export const columnsPerFace = (plan: CellPlan): number => plan.pointsPerFace + plan.gradientsPerFace;

/** The states that a side needs room for: one for each Gauss point, and with gradients a last for its diffusive flux. */
export const statesPerSide = (plan: CellPlan): number =>
  plan.pointsPerFace + Number(plan.gradientsPerFace > 0);

/** The least count, `wanted` or more, that takes whole shells of equidistant cells from a Cartesian mesh. */
function wholeShells(dimension: number, wanted: number): number {
  const steps = Array.from({ length: 17 }, (_, i) => (i - 8) ** 2);
  let distances = [0];
  for (let axis = 0; axis < dimension; axis++) distances = distances.flatMap((d) => steps.map((s) => d + s));
  distances.sort((a, b) => a - b);
  return distances.lastIndexOf(distances[wanted]);
}

const sizes = new Map<number, number>();

/** Twice as many cells as unknowns, in whole shells for squares and cubes, for a fit in `span` directions. */
export function largeStencilSize(shapeIndex: number, span: number, degree: number): number {
  const { corners, dimension } = SHAPES[shapeIndex];
  const key = (4 * degree + span) * SHAPES.length + shapeIndex;
  if (!sizes.has(key)) {
    const wanted = 2 * unknownCount(span, degree);
    sizes.set(key, corners.length === 2 ** dimension ? wholeShells(span, wanted) : wanted);
  }
  return sizes.get(key) as number;
}

function hasSharedBasis(mesh: Mesh, shapeIndex: number): boolean {
  if (SHAPES[shapeIndex].corners.length === mesh.dimension + 1) return true;
  const frame = new ReferenceFrame(mesh);
  return mesh.cellShapes.every((shape, cell) => {
    if (shape !== shapeIndex) return true;
    frame.placeOn(cell);
    return frame.isExact();
  });
}

function planShape(mesh: Mesh, kind: number, scheme: SchemeChoice): CellPlan {
  const shapeIndex = kind % SHAPES.length;
  const { dimension, faces } = SHAPES[shapeIndex];
  const sizeFor = (degree: number): StencilSize => {
    const unknowns = unknownCount(dimension, degree);
    return { degree, unknowns, members: 2 * unknowns };
  };
  const large = sizeFor(scheme.order - 1);
  large.members = largeStencilSize(shapeIndex, dimension, large.degree);
  const directional = sizeFor(scheme.type === "weno" ? large.degree : 2);
  const plan = {
    kind,
    shapeIndex,
    dimension,
    faceCount: faces.length,
    pointsPerFace: Math.max(...faces.map((face) => faceRule(face.length, large.degree).pointCount)),
    stencils: scheme.type === "linear" ? [large] : [large, ...faces.map(() => directional)],
    sharedBasis: kind === shapeIndex && !mesh.radii && hasSharedBasis(mesh, shapeIndex),
    ...(mesh.radii && { isRevolved: true }),
    hasUnitEdges: scheme["beta-unit"] === "edge",
    judgesSmoothness: scheme.type === "teno" && Boolean(scheme.hybrid || scheme["smoothness-threshold"]),
    isHybrid: scheme.type === "teno" && scheme.hybrid === true,
  };
  return { ...plan, gradientsPerFace: scheme.hasGradients ? dimension * faceModes(plan)[0].length : 0 };
}

/** A plan for each kind of cell that the mesh has, by kind. */
export function planCells(mesh: Mesh, scheme: SchemeChoice): Record<number, CellPlan> {
  const kinds = cellKinds(mesh);
  const present = [...Array(KIND_COUNT).keys()].filter((kind) => kinds.includes(kind));
  return Object.fromEntries(present.map((kind) => [kind, planShape(mesh, kind, scheme)]));
}

/** What a case asks of the fits. The quoted keys are the scheme's, and count as its defaults if left out. */
export interface FitRules {
  /** By mesh cell: a bit for each face at which its large fit is constrained. */
  walls?: Uint8Array;
  /** By mesh cell: the highest degree of its large fit, or 0 for the scheme's own. */
  degrees?: Uint8Array;
  "distance-weights"?: boolean;
  "graded-distance"?: boolean;
  "prism-cones"?: boolean;
  "thin-layers"?: "straighten" | "plain";
}

export interface Stencil {
  /** Mesh cells, then wall ghosts, which are negative; spare places hold the cell itself. */
  readonly members: Int32Array;
  /** Takes each member's average less the cell's to coefficients in the cell's basis. By rows. */
  readonly matrix: Float64Array;
  /**
   * For the large stencil: each member's average of each monomial up to degree 2, less the cell's. By
   * monomial, with rows padded to a multiple of four.
   */
  readonly lowMoments: Float64Array;
  /** The degree reached; 0 for a directional stencil that the cell lacks. */
  degree: number;
}
