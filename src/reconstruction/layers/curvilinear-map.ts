import { cross, dot, unit } from "../../common/algebra.ts";
import { sideAreaVector } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Monomials } from "../fit/monomials.ts";
import { pseudoInverse } from "../fit/pseudo-inverse.ts";
import type { ReferenceFrame } from "../fit/reference-frame.ts";
import type { StencilSearch } from "../stencils/search.ts";

/** In thicknesses of the cell: layers that stray less than this over a stencil are straight. */
const MIN_RISE = 1e-3;
/**
 * A bend must account for all but this fraction of the rise, or the mesh is merely irregular. Simplices fall into
 * curved rows by chance, and such a bend sharpens as the mesh is refined, which would cost the fit its order.
 */
const MAX_UNEXPLAINED = { amongSimplices: 0.03, other: 0.1 };
/** Five cells in a row determine it. */
const HIGHEST_DEGREE = 4;
/** With fewer, an irregular mesh could pass for a bent one by chance. */
const CELLS_PER_TERM = 3;
/** With lengths in units of this many cells, the ridge gives to the lowest degree whatever the cells leave open. */
const UNIT_CELLS = 10;
const RIDGE = 1e-4;
/** In thicknesses: how far a straight cell may lie from the smooth layer that it stands for. */
const MAX_SAG = 1.5;

/** Two unit vectors at right angles to a third and to each other, or one in 2D. */
function tangentsTo([x, y, z]: number[]): number[][] {
  if (z === undefined) return [[-y, x]];
  const first = unit(Math.abs(x) > Math.abs(z) ? [-y, x, 0] : [0, -z, y]);
  return [first, cross([x, y, z], first)];
}

/**
 * The curve or surface that thin layers follow round one cell, as a polynomial height over its largest face. Taking
 * that height off every point straightens the layers, after Jalali and Ollivier-Gooch (2013). The map is smooth, so
 * a fit keeps its order, and a profile across the layers becomes a polynomial of one coordinate.
 */
export class CurvilinearMap {
  /** The cells are so thin that a flow follows their straight sides, not the smooth curve through their corners. */
  isAngular = false;
  private readonly mesh: Mesh;
  private readonly monomials: Monomials;
  private readonly along = new Float64Array(2);
  /** In reference space: the way in which the height rises, and what gives the position along the layers. */
  private up: number[] = [];
  private tangents: number[][] = [];
  private coefficients: number[] = [];

  constructor(mesh: Mesh, degree: number) {
    this.mesh = mesh;
    this.monomials = new Monomials(mesh.dimension - 1, Math.min(degree, HIGHEST_DEGREE));
  }

  /** Needs the cell's unfolded stencil. Returns false if its layers have no bend. */
  placeOn(cell: number, frame: ReferenceFrame, search: StencilSearch): boolean {
    const { dimension, curves, cellVolumes, cellNodeStart } = this.mesh;
    const cellCentroids = curves?.centroids ?? this.mesh.cellCentroids;
    const { cells, shifts, offsets } = search.neighbourhood;
    const area = this.largestFace(cell);
    const normal = unit(area);
    const toReference = (vector: number[]): number[] =>
      vector.map((_, row) => dot(vector, frame.toReference, 3 * row));
    const thickness = 1 / Math.hypot(...toReference(normal));
    const length = (cellVolumes[cell] / thickness) ** (1 / (dimension - 1));
    const tangents = tangentsTo(normal).map((tangent) => tangent.map((x) => x / (UNIT_CELLS * length)));
    const rises: number[] = [];
    const sample = search.nearest(CELLS_PER_TERM * (this.monomials.count + 2 * dimension));
    const rows = Array.from(sample, (entry) => {
      const offset = normal.map(
        (_, axis) =>
          cellCentroids[cells[entry] * dimension + axis] -
          cellCentroids[cell * dimension + axis] +
          shifts[3 * entry + axis],
      );
      const layer = dot(normal, offsets, 3 * entry) / thickness;
      const along = tangents.map((tangent) => dot(tangent, offset));
      rises.push(dot(normal, offset) / thickness - layer);
      const heights = this.monomials.valuesAt(Float64Array.from(along), 0, this.monomials.count).subarray(1);
      // The later terms take up the layers' growth, which the height must not.
      return [...heights, layer, layer ** 2, layer ** 3, ...along.flatMap((x) => [x * layer, x * x * layer])];
    });
    const solution = pseudoInverse(rows, undefined, RIDGE)?.map((row) => dot(rises, row));
    if (!solution) return false;
    this.coefficients = solution.slice(0, this.monomials.count - 1);
    // A mere tilt is no bend.
    const curving = this.coefficients.map((c, term) => (term < dimension - 1 ? 0 : c));
    const rise = Math.hypot(...rows.map((row) => dot(curving, row)));
    const unexplained = Math.hypot(...rows.map((row, i) => rises[i] - dot(solution, row)));
    const isSimplex = (entry: number): boolean =>
      cellNodeStart[cells[entry] + 1] - cellNodeStart[cells[entry]] === dimension + 1;
    const fraction = sample.some(isSimplex) ? MAX_UNEXPLAINED.amongSimplices : MAX_UNEXPLAINED.other;
    if (rise < MIN_RISE * Math.sqrt(rows.length) || unexplained > fraction * rise) return false;
    this.up = toReference(normal).map((x) => x * thickness);
    this.tangents = tangents.map((tangent) => frame.onReference(tangent));
    const corners = cellNodeStart[cell + 1] - cellNodeStart[cell];
    const sags = Array.from({ length: corners }, (_, corner) => this.heightAt(frame.corners, corner));
    this.isAngular = Math.max(...sags.map(Math.abs)) > MAX_SAG;
    return true;
  }

  /** Moves points of reference space. */
  straighten(points: Float64Array, count: number): void {
    const { up } = this;
    for (let point = 0; point < count; point++) {
      const height = this.heightAt(points, point);
      for (let axis = 0; axis < up.length; axis++) points[point * up.length + axis] -= height * up[axis];
    }
  }

  /** What turns a gradient in straightened coordinates, at one of `points`, into that in reference space. */
  chainRuleAt(points: Float64Array, point: number): (gradient: number[]) => number[] {
    const { tangents, up, coefficients } = this;
    const { exponents, table, count } = this.monomials;
    const along = Float64Array.from(tangents, (tangent) => dot(tangent, points, point * up.length));
    const values = this.monomials.valuesAt(along, 0, count);
    const rises = tangents.map((_, i) =>
      coefficients.reduce(
        (sum, c, m) => sum + c * exponents[m + 1][i] * (values[table[4 * (m + 1) + i]] ?? 0),
        0,
      ),
    );
    const slope = up.map((_, axis) =>
      dot(
        rises,
        tangents.map((tangent) => tangent[axis]),
      ),
    );
    return (gradient) => gradient.map((x, axis) => x - dot(up, gradient) * slope[axis]);
  }

  private heightAt(points: Float64Array, point: number): number {
    const { tangents, along, monomials } = this;
    for (let i = 0; i < tangents.length; i++) along[i] = dot(tangents[i], points, point * this.up.length);
    return dot(this.coefficients, monomials.valuesAt(along, 0, monomials.count), 1);
  }

  /** Of two as large, the first: the layers' normal either way. */
  private largestFace(cell: number): number[] {
    const { cellSideStart } = this.mesh;
    let largest = [0];
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      const area = sideAreaVector(this.mesh, side);
      if (Math.hypot(...area) > 1.000001 * Math.hypot(...largest)) largest = area;
    }
    return largest;
  }
}
