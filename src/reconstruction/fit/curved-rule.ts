import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { ReferenceFrame } from "./reference-frame.ts";

/** Enough for the neighbourhoods of many consecutive cells. */
const MAX_KEPT = 4096;

export type PlacedRule = Pick<CellQuadrature, "points" | "weights" | "count">;

/** A rule on curved or revolved cells, in another cell's reference space. Each is in many stencils, so its points are kept. */
export class CurvedRule {
  private readonly mesh: Mesh;
  private readonly frame: ReferenceFrame;
  private readonly quadrature: CellQuadrature;
  private readonly points: Float64Array;
  private readonly kept = new Map<number, PlacedRule>();
  /** Other nodes in the mesh mean other cells. */
  private nodes: Float64Array | undefined;

  constructor(mesh: Mesh, frame: ReferenceFrame, degree: number) {
    this.mesh = mesh;
    this.frame = frame;
    this.quadrature = new CellQuadrature(mesh.dimension, degree);
    this.points = new Float64Array(this.quadrature.points.length);
  }

  /** The cell is moved by row `row` of `shifts`. The points last until the next call. */
  placeOn(cell: number, shifts: Float64Array, row: number): PlacedRule {
    if (this.nodes !== this.mesh.nodes) this.kept.clear();
    this.nodes = this.mesh.nodes;
    const { points, weights, count } = this.kept.get(cell) ?? this.keep(cell);
    this.frame.mapPoints(points, count, shifts, row, this.points);
    return { points: this.points, weights, count };
  }

  private keep(cell: number): PlacedRule {
    const { quadrature, kept } = this;
    if (kept.size >= MAX_KEPT) kept.clear();
    quadrature.placeOnCell(this.mesh, cell);
    const rule = {
      points: quadrature.points.slice(),
      weights: quadrature.weights.slice(),
      count: quadrature.count,
    };
    kept.set(cell, rule);
    return rule;
  }
}
