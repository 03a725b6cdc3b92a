import { faceRule } from "../../mesh/geometry/face-quadrature.ts";
import type { Rule } from "../../mesh/geometry/quadrature.ts";
import { axisGap } from "../../mesh/geometry/revolved.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { ReferenceFrame } from "../../reconstruction/fit/reference-frame.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { sideDepth } from "../../scheme/time/diffusive-step.ts";
import { texelsFor } from "../../wgsl/template.ts";

/**
 * A cell's *frame* is what takes its gradients from reference space to a flux through each side, in solver units.
 * It starts with the matrix that takes offsets to reference space, by rows. Then each face has its depth, and for
 * each Gauss point the normal times that point's share of the area. A negative depth marks a side on a
 * boundary along whose normal nothing changes. On a revolved mesh, one over each point's radius follows. Each part starts at a
 * whole texel.
 */
export interface FrameLayout {
  matrixTexels: number;
  faceTexels: number;
  /** Zero without diffusion. */
  texels: number;
}

export function frameLayout({
  dimension,
  faceCount,
  pointsPerFace,
  gradientsPerFace,
  isRevolved,
}: CellPlan): FrameLayout {
  const [matrixTexels, faceTexels] = [
    dimension ** 2,
    1 + pointsPerFace * (dimension + (isRevolved ? 1 : 0)),
  ].map(texelsFor);
  return {
    matrixTexels,
    faceTexels,
    texels: gradientsPerFace > 0 ? matrixTexels + faceCount * faceTexels : 0,
  };
}

/** Writes the frames of cells of one shape. */
export class FrameWriter {
  private readonly problem: Problem;
  private readonly layout: FrameLayout;
  private readonly frame: ReferenceFrame;
  private readonly levelSides: Set<number>;
  private readonly faces: { rule: Rule; points: SidePoints }[];

  constructor(problem: Problem, plan: CellPlan) {
    this.problem = problem;
    this.layout = frameLayout(plan);
    this.frame = new ReferenceFrame(problem.mesh);

    this.levelSides = new Set(
      problem.patches.flatMap(({ type, sides }) =>
        problem.equations.boundaries[type].viscousFlux ? [] : [...sides],
      ),
    );
    this.faces = SHAPES[plan.shapeIndex].faces.map((corners) => {
      const rule = faceRule(corners.length, problem.scheme.order - 1);
      return { rule, points: new SidePoints(problem, rule) };
    });
  }

  write(cell: number, out: Float32Array | Float64Array, start: number): void {
    const { mesh, scales } = this.problem;
    const { dimension } = mesh;
    this.frame.placeOn(cell);
    for (let row = 0; row < dimension; row++) {
      for (let axis = 0; axis < dimension; axis++)
        out[start + row * dimension + axis] = this.frame.toReference[3 * row + axis] * scales.length;
    }
    this.faces.forEach(({ rule: { weights: plane }, points }, face) => {
      const side = mesh.cellSideStart[cell] + face;
      let at = start + 4 * (this.layout.matrixTexels + face * this.layout.faceTexels);
      out[at++] = ((this.levelSides.has(side) ? -1 : 1) * sideDepth(mesh, side)) / scales.length;
      points.placeOn(side);
      const { areas, positions } = points;
      const radii = Array.from(mesh.radii ? plane : [], (_, q) => positions[3 * q + 1]);
      const isSwept = radii.some((radius) => radius > axisGap(mesh, cell));
      const weights = isSwept ? plane.map((weight, q) => weight * points.sweeps[q]) : plane;
      let area = 0;
      for (let q = 0; q < weights.length; q++)
        area += weights[q] * Math.sqrt(areas[3 * q] ** 2 + areas[3 * q + 1] ** 2 + areas[3 * q + 2] ** 2);
      for (let q = 0; q < weights.length; q++) {
        for (let axis = 0; axis < dimension; axis++)
          out[at++] = area && (weights[q] * areas[3 * q + axis]) / area;
      }
      for (const radius of radii) out[at++] = isSwept && radius > 0 ? scales.length / radius : 0;
    });
  }
}
