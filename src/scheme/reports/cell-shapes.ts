import { isCurvedCell } from "../../mesh/curves/curves.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import { CellOperators } from "../../reconstruction/cell-operators.ts";
import { CellBasis } from "../../reconstruction/fit/basis.ts";
import { REFERENCE_CORNERS, ReferenceFrame } from "../../reconstruction/fit/reference-frame.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import { texelsFor } from "../../wgsl/template.ts";
import type { Problem } from "../problem.ts";

/**
 * What evaluates a cell's polynomial inside it, in texels. Its *frame* is its origin, then by rows the matrices to physical
 * space and to reference space. Its *shape* is the matrix from its basis to the monomials, constant first, with whole texels for
 * a row; then for each quadrature point the monomials' argument with the weight, the place in reference space, and by rows the
 * matrix that takes a gradient from the one to the other. Cells with a shared basis share their shape.
 */
export interface ShapeLayout {
  frameTexels: number;
  rowTexels: number;
  pointCount: number;
  pointStart: number;
  pointTexels: number;
  shapeTexels: number;
  /** Of a cell's row: its frame, and any shape of its own. */
  texels: number;
}

const ruleFor = ({ dimension, stencils }: CellPlan): CellQuadrature =>
  new CellQuadrature(dimension, stencils[0].degree);

export function shapeLayout(plan: CellPlan): ShapeLayout {
  const { unknowns } = plan.stencils[0];
  const [frameTexels, rowTexels, pointTexels] = [
    1 + 2 * plan.dimension,
    texelsFor(unknowns),
    2 + plan.dimension,
  ];
  const pointCount = ruleFor(plan).weights.length;
  const pointStart = (unknowns + 1) * rowTexels;
  const shapeTexels = pointStart + pointCount * pointTexels;
  return {
    frameTexels,
    rowTexels,
    pointCount,
    pointStart,
    pointTexels,
    shapeTexels,
    texels: frameTexels + (plan.sharedBasis ? 0 : shapeTexels),
  };
}

function writeShape(
  plan: CellPlan,
  layout: ShapeLayout,
  basis: CellBasis,
  rule: CellQuadrature,
  out: Float64Array,
): void {
  const { unknowns, fromMonomials, moments, curvilinear } = basis;
  const { dimension } = plan;
  const width = 4 * layout.rowTexels;
  out.fill(0);
  // Back substitution, for each function of the basis in turn.
  for (let column = 0; column < unknowns; column++) {
    for (let row = column; row >= 0; row--) {
      let sum = Number(row === column);
      for (let k = row + 1; k <= column; k++)
        sum -= fromMonomials[row * unknowns + k] * out[(k + 1) * width + column];
      out[(row + 1) * width + column] = sum / fromMonomials[row * unknowns + row];
      out[column] -= moments[row + 1] * out[(row + 1) * width + column];
    }
  }
  const straightened = rule.points.slice();
  curvilinear?.straighten(straightened, rule.count);
  for (let q = 0, at = 4 * layout.pointStart; q < rule.count; q++, at += 4 * layout.pointTexels) {
    const chainRule = curvilinear?.chainRuleAt(rule.points, q);
    out[at + 3] = rule.weights[q];
    for (let axis = 0; axis < dimension; axis++) {
      const along = Array.from({ length: dimension }, (_, other) => Number(other === axis));
      out[at + axis] = straightened[q * dimension + axis];
      out[at + 4 + axis] = rule.points[q * dimension + axis];
      for (const [row, part] of (chainRule?.(along) ?? along).entries()) out[at + 8 + 4 * row + axis] = part;
    }
  }
}

export function sharedShape(plan: CellPlan): Float64Array {
  const [layout, rule] = [shapeLayout(plan), ruleFor(plan)];
  const shape = new Float64Array(4 * layout.shapeTexels);
  rule.placeOnCorners(plan.shapeIndex, REFERENCE_CORNERS[plan.shapeIndex]);
  writeShape(plan, layout, new CellBasis(plan), rule, shape);
  return shape;
}

/** Returns what gives a cell's row, which lasts until the next call. Places are in the case's units, and slopes in the solver's. */
export function cellShapeWriter(
  { mesh, scales, fitRules }: Problem,
  plan: CellPlan,
): (cell: number) => Float64Array {
  const { dimension } = plan;
  const [layout, rule, frame] = [shapeLayout(plan), ruleFor(plan), new ReferenceFrame(mesh)];
  const row = new Float64Array(4 * layout.texels);
  let own: CellBasis | undefined;
  let operators: CellOperators | undefined;
  const basisOf = (cell: number): CellBasis => {
    // Only its stencil tells whether a curved cell's basis is straightened.
    if (isCurvedCell(mesh, cell) && !("roots" in mesh)) {
      operators ??= new CellOperators(mesh, plan, fitRules);
      operators.build(cell);
      return operators.basis;
    }
    own ??= new CellBasis(plan);
    own.placeOn(frame.corners, frame.curved, frame.radius);
    return own;
  };
  return (cell) => {
    frame.placeOn(cell);
    for (let i = 0; i < dimension; i++) {
      row[i] = frame.origin[i];
      for (let j = 0; j < dimension; j++) {
        row[4 * (1 + i) + j] = frame.toPhysical[3 * i + j];
        row[4 * (1 + dimension + i) + j] = frame.toReference[3 * i + j] * scales.length;
      }
    }
    if (plan.sharedBasis) return row;
    rule.placeOnCorners(plan.shapeIndex, frame.corners, frame.curved);
    if (frame.radius) rule.weighByRadius(frame.radius);
    writeShape(plan, layout, basisOf(cell), rule, row.subarray(4 * layout.frameTexels));
    return row;
  };
}
