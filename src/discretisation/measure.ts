import { faceRule } from "../mesh/face-quadrature.ts";
import { sideFace } from "../mesh/geometry.ts";
import type { Total } from "../physics/equation-set.ts";
import type { Measures } from "./backend.ts";
import { cellVolume } from "./cell-metrics.ts";
import type { Domain } from "./domain.ts";
import type { Engine } from "./engine.ts";
import type { Problem } from "./problem.ts";

/** One domain's share of the measures. Its arrays hold zeros for what the domain does not own. */
export interface MeasureShare extends Pick<Measures, "cellStates" | "sidePressures"> {
  /** In the order of the equations' `totals`. A least value has no error. */
  totals: Sum[];
  squaredChanges: Sum;
}

/** Twice the digits of an f64, so that the rounded total does not show how the cells were ordered or split. */
type Sum = { value: number; error: number };

/** Knuth's two-sum. */
function add(sum: Sum, term: number): void {
  const value = sum.value + term;
  const taken = value - sum.value;
  sum.error += sum.value - (value - taken) + (term - taken);
  sum.value = value;
}

const emptySum = (): Sum => ({ value: 0, error: 0 });

function sumOf(parts: Sum[]): number {
  const total = emptySum();
  for (const { value, error } of parts) {
    add(total, value);
    total.error += error;
  }
  return total.value + total.error;
}

/** The measures of the whole mesh, from the shares of all its domains. */
export function combineShares({ mesh, equations }: Problem, shares: MeasureShare[]): Measures {
  const totals = equations.totals.map(({ name, kind }, i) => {
    const parts = shares.map((share) => share.totals[i]);
    return [name, kind === "integral" ? sumOf(parts) : Math.min(...parts.map(({ value }) => value))];
  });
  const merged = (name: "cellStates" | "sidePressures"): Float64Array =>
    shares[0][name].map((_, i) => shares.reduce((sum, share) => sum + share[name][i], 0));
  return {
    totals: Object.fromEntries(totals),
    residual: Math.sqrt(sumOf(shares.map((share) => share.squaredChanges)) / mesh.cellCount),
    cellStates: merged("cellStates"),
    sidePressures: merged("sidePressures"),
  };
}

function totalOf(problem: Problem, domain: Domain, state: Float64Array, { kind, value }: Total): Sum {
  const total = { value: kind === "integral" ? 0 : Infinity, error: 0 };
  for (let place = 0; place < domain.ownedCount; place++) {
    const term = value(state, place * problem.equations.width);
    if (kind === "integral") add(total, cellVolume(problem, domain.cells[place]) * term);
    else total.value = Math.min(total.value, term);
  }
  return total;
}

export async function measureDomain(
  problem: Problem,
  engine: Engine,
  cells: Int32Array,
  sides: Int32Array,
): Promise<MeasureShare> {
  const { width, totals } = problem.equations;
  const { domain } = engine;
  const state = await engine.readState();
  const change = problem.steady ? await engine.readChange() : [];
  const measures: MeasureShare = {
    totals: totals.map((total) => totalOf(problem, domain, state, total)),
    squaredChanges: emptySum(),
    cellStates: new Float64Array(cells.length * width),
    sidePressures: await sidePressures(problem, engine, sides),
  };
  for (let at = 0; at < change.length; at += width)
    add(measures.squaredChanges, (change[at] / problem.cfl) ** 2);
  cells.forEach((cell, i) => {
    const place = domain.places[cell];
    if (place < 0 || place >= domain.ownedCount) return;
    measures.cellStates.set(state.subarray(place * width, (place + 1) * width), i * width);
  });
  return measures;
}

async function sidePressures(problem: Problem, engine: Engine, sides: Int32Array): Promise<Float64Array> {
  const { mesh, scheme } = problem;
  const { pressure } = problem.equations;
  const { domain, pointsPerSide } = engine;
  const pressures = new Float64Array(sides.length);
  const owned = [...sides.keys()].filter((i) => {
    const place = domain.places[mesh.sideCells[sides[i]]];
    return place >= 0 && place < domain.ownedCount;
  });
  if (owned.length === 0 || !pressure) return pressures;
  for (let zone = 0; zone < domain.zoneCount; zone++) engine.reconstruct(0, zone);
  const values = await engine.readFaceValues(Int32Array.from(owned, (i) => sides[i]));
  const rules = [2, 3, 4].map((cornerCount) => faceRule(cornerCount, scheme.order - 1));
  owned.forEach((i, row) => {
    rules[sideFace(mesh, sides[i]).length - 2].weights.forEach((weight, point) => {
      pressures[i] += weight * pressure(values, (row * pointsPerSide + point) * problem.equations.width);
    });
  });
  return pressures;
}
