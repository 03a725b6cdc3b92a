import type { Measurement, Series } from "./measure.ts";
import type { PaperRow } from "./paper.ts";
import { STUDIES } from "./studies.ts";

/** The L2 error that rounding in f32 may leave in a solution of size one. */
const F32_FLOOR = 1e-6;
/**
 * How far under the design order a fitted one may lie. Upwind schemes may lose half an order on irregular
 * meshes, and the next lower order must not pass.
 */
const ORDER_SLACK = 0.6;
/** TENO and the linear scheme differ by rounding alone while TENO keeps the large stencil. */
const SAME_ERROR = 1e-6;

/** Against the next coarser mesh. */
interface Orders {
  l2Order: number | null;
  linfOrder: number | null;
}

export interface Row extends Series, Measurement, Orders {
  paper: (PaperRow & Orders) | null;
  /** On a series' finest row: the L2 order that fits all of its meshes. */
  fittedL2Order: number | null;
  /** The error is too small for its order to mean anything. */
  atFloor: boolean;
  failures: string[];
}

export interface Context {
  backend: "gpu" | "cpu";
  /** The series' earlier rows, the coarsest first. */
  coarser: Row[];
  /** The linear scheme's row for the same mesh and order. */
  linear?: Row;
  /** The order is judged once the series is complete. */
  isFinest: boolean;
}

/** As in the paper, the spacing of a mesh comes from its cell count. */
function observedOrders(coarse: PaperRow | null | undefined, fine: PaperRow, dimension: number): Orders {
  if (!coarse || coarse.cells === fine.cells) return { l2Order: null, linfOrder: null };
  const refinement = Math.log(fine.cells / coarse.cells) / dimension;
  return {
    l2Order: Math.log(coarse.l2 / fine.l2) / refinement,
    linfOrder: Math.log(coarse.linf / fine.linf) / refinement,
  };
}

/** The slope of the least-squares line through log L2 against log spacing. */
function fitOrder(meshes: Measurement[], dimension: number): number | null {
  if (meshes.every(({ cells }) => cells === meshes[0].cells)) return null;
  const logSpacing = ({ cells }: Measurement): number => -Math.log(cells) / dimension;
  const sum = (term: (mesh: Measurement) => number): number =>
    meshes.reduce((total, mesh) => total + term(mesh), 0);
  const centre = sum(logSpacing) / meshes.length;
  const offset = (mesh: Measurement): number => logSpacing(mesh) - centre;
  return sum((mesh) => offset(mesh) * Math.log(mesh.l2)) / sum((mesh) => offset(mesh) ** 2);
}

export const formatError = (error: number): string => error.toExponential(2);

/** Adds to a measurement its orders, the paper's figures, and all that is wrong with it. */
export function judge(series: Series, measured: Measurement, context: Context): Row {
  const { backend, coarser, linear, isFinest } = context;
  const { order, scheme } = series;
  const { l2 } = measured;
  const study = STUDIES[series.study];
  const rounding = backend === "gpu" ? F32_FLOOR : 0;
  const floor = Math.max(study.floor, rounding);
  const orders = observedOrders(coarser.at(-1), measured, study.dimension);
  const fittedL2Order = isFinest ? fitOrder([...coarser, measured], study.dimension) : null;
  const paper = study.paper?.(order, measured.cells);
  const atFloor = l2 < floor;
  const failures: string[] = [];

  const hasLimit = scheme === "teno" || scheme === "linear";
  const limit = Math.max((hasLimit && study.meshes[series.shape]?.limit(order, measured)) || Infinity, floor);
  if (!(l2 <= limit))
    failures.push(`the L2 error is ${formatError(l2)}, and should be at most ${formatError(limit)}`);

  const leastOrder = order - (study.orderSlack ?? ORDER_SLACK);
  if (!atFloor && fittedL2Order !== null && fittedL2Order < leastOrder)
    failures.push(
      `the L2 order is ${fittedL2Order.toFixed(2)} over ${coarser.length + 1} meshes, and should be at least ${leastOrder.toFixed(1)}`,
    );

  if (paper && scheme === "teno" && linear && Math.abs(l2 - linear.l2) > SAME_ERROR * l2 + floor)
    failures.push(
      `the L2 error is ${formatError(l2)}, and should equal the linear scheme's ${formatError(linear.l2)}`,
    );

  const paperWithOrders = paper
    ? { ...paper, ...observedOrders(coarser.at(-1)?.paper, paper, study.dimension) }
    : null;
  return { ...series, ...measured, ...orders, fittedL2Order, paper: paperWithOrders, atFloor, failures };
}
