import type { Measurement, Series } from "./measure.ts";
import type { PaperRow } from "./paper.ts";
import { STUDIES } from "./studies.ts";

/** The L2 error that rounding in f32 may leave in a solution of size one. */
const F32_FLOOR = 1e-6;
/** How far under the design order a measured one may lie. The next lower order must not pass. */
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
  /** The error is too small for its order to mean anything. */
  atFloor: boolean;
  failures: string[];
}

export interface Context {
  backend: "gpu" | "cpu";
  coarser?: Row;
  /** The linear scheme's row for the same mesh and order. */
  linear?: Row;
  /** The order is judged on a series' finest mesh alone. */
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

export const formatError = (error: number): string => error.toExponential(2);

/** Adds to a measurement its orders, the paper's figures, and all that is wrong with it. */
export function judge(series: Series, measured: Measurement, context: Context): Row {
  const { backend, coarser, linear, isFinest } = context;
  const { order, scheme } = series;
  const { l2 } = measured;
  const study = STUDIES[series.study];
  const rounding = backend === "gpu" ? F32_FLOOR : 0;
  const floor = Math.max(study.floor, rounding);
  const orders = observedOrders(coarser, measured, study.dimension);
  const paper = study.paper?.(order, measured.cells);
  const atFloor = l2 < floor;
  const failures: string[] = [];

  const hasLimit = scheme === "teno" || scheme === "linear";
  const limit = Math.max((hasLimit && study.meshes[series.shape]?.limit(order, measured)) || Infinity, floor);
  if (!(l2 <= limit))
    failures.push(`the L2 error is ${formatError(l2)}, and should be at most ${formatError(limit)}`);

  const leastOrder = order - ORDER_SLACK;
  if (isFinest && !atFloor && orders.l2Order !== null && orders.l2Order < leastOrder)
    failures.push(
      `the L2 order is ${orders.l2Order.toFixed(2)}, and should be at least ${leastOrder.toFixed(1)}`,
    );

  if (paper && scheme === "teno" && linear && Math.abs(l2 - linear.l2) > SAME_ERROR * l2 + floor)
    failures.push(
      `the L2 error is ${formatError(l2)}, and should equal the linear scheme's ${formatError(linear.l2)}`,
    );

  const paperWithOrders = paper
    ? { ...paper, ...observedOrders(coarser?.paper, paper, study.dimension) }
    : null;
  return { ...series, ...measured, ...orders, paper: paperWithOrders, atFloor, failures };
}
