import { InputError } from "../common/errors.ts";
import type { Scheme } from "../scheme/options.ts";
import { judge, type Row } from "./judge.ts";
import { type MeasureOptions, measure, type Series } from "./measure.ts";
import { type Shape, STUDIES } from "./studies.ts";

export interface VerifyOptions extends MeasureOptions {
  full?: boolean;
  orders?: number[];
  meshes?: number[];
  schemes?: Scheme["type"][];
  shapes?: Shape[];
}

interface PlannedSeries extends Series {
  meshes: number[];
}

const FULL_ORDERS = [3, 4, 5, 6];
/** A quick study takes the coarsest meshes. Three are the fewest of which no pair decides the order. */
const QUICK_MESHES = 3;

const ascending = (numbers: number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);

function planStudy(name: string, options: VerifyOptions): PlannedSeries[] {
  const study = STUDIES[name];
  const orders = ascending(options.orders ?? (options.full ? FULL_ORDERS : study.quickOrders));
  // The linear scheme goes first, so that TENO can be compared with it.
  const schemes = [...new Set(options.schemes ?? study.schemes)].sort(
    (a, b) => Number(b === "linear") - Number(a === "linear"),
  );
  return Object.entries(study.meshes)
    .filter(([shape]) => options.shapes?.includes(shape as Shape) ?? true)
    .flatMap(([shape, { sizes }]) =>
      orders.flatMap((order) => {
        const isQuick = !options.full && order <= study.highestQuickOrder;
        const meshes = ascending(options.meshes ?? (isQuick ? sizes.slice(0, QUICK_MESHES) : sizes));
        return schemes.map((scheme) => ({ study: name, shape: shape as Shape, order, scheme, meshes }));
      }),
    );
}

export function planStudies(names: string[], options: VerifyOptions): PlannedSeries[] {
  const plan = names.flatMap((name) => planStudy(name, options));
  if (plan.length > 0) return plan;
  const shapes = names.flatMap((name) => Object.keys(STUDIES[name].meshes));
  throw new InputError(`--shapes leaves nothing to run. Choose from ${shapes.join(", ")}.`);
}

/** Yields each row as soon as it is measured and judged. */
export async function* runStudies(plan: PlannedSeries[], options: MeasureOptions): AsyncGenerator<Row> {
  const linearRows = new Map<string, Row>();
  for (const { meshes, ...series } of plan) {
    const coarser: Row[] = [];
    for (const count of meshes) {
      const key = [series.study, series.shape, series.order, count].join();
      const row = judge(series, await measure(series, 1 / count, options), {
        backend: options.backend,
        coarser,
        linear: linearRows.get(key),
        isFinest: count === meshes.at(-1),
      });
      if (row.scheme === "linear") linearRows.set(key, row);
      coarser.push(row);
      yield row;
    }
  }
}
