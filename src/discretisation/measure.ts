import { faceRule } from "../mesh/face-quadrature.ts";
import { sideFace } from "../mesh/geometry.ts";
import { Gas } from "../physics/euler/gas.ts";
import type { Measures } from "./backend.ts";
import { cellVolume } from "./cell-metrics.ts";
import type { Engine } from "./engine.ts";
import { type Problem, variableCount } from "./problem.ts";

const SUMS = ["mass", "energy", "kineticEnergy", "residual"] as const;

/** One domain's share of the measures. Its arrays hold zeros for what the domain does not own. */
export interface MeasureShare extends Omit<Measures, (typeof SUMS)[number]> {
  /** `residual` is still a sum of squares. */
  sums: Record<(typeof SUMS)[number], Sum>;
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

/** The measures of the whole mesh, from the shares of all its domains. */
export function combineShares({ mesh }: Problem, shares: MeasureShare[]): Measures {
  const [mass, energy, kineticEnergy, squares] = SUMS.map((name) => {
    const total = emptySum();
    for (const { sums } of shares) {
      add(total, sums[name].value);
      total.error += sums[name].error;
    }
    return total.value + total.error;
  });
  const merged = (name: "cellStates" | "sidePressures"): Float64Array =>
    shares[0][name].map((_, i) => shares.reduce((sum, share) => sum + share[name][i], 0));
  return {
    mass,
    energy,
    kineticEnergy,
    minDensity: Math.min(...shares.map((share) => share.minDensity)),
    minPressure: Math.min(...shares.map((share) => share.minPressure)),
    residual: Math.sqrt(squares / mesh.cellCount),
    cellStates: merged("cellStates"),
    sidePressures: merged("sidePressures"),
  };
}

export async function measureDomain(
  problem: Problem,
  engine: Engine,
  cells: Int32Array,
  sides: Int32Array,
): Promise<MeasureShare> {
  const { equations, mesh } = problem;
  const { domain } = engine;
  const width = variableCount(problem);
  const gas = equations.type === "euler" ? new Gas(equations.gamma, mesh.dimension) : undefined;
  const state = await engine.readState();
  const change = problem.steady ? await engine.readChange() : undefined;
  const sums = { mass: emptySum(), energy: emptySum(), kineticEnergy: emptySum(), residual: emptySum() };
  const measures: MeasureShare = {
    sums,
    minDensity: Infinity,
    minPressure: Infinity,
    cellStates: new Float64Array(cells.length * width),
    sidePressures: gas ? await sidePressures(problem, engine, gas, sides) : new Float64Array(sides.length),
  };
  for (let place = 0, start = 0; place < domain.ownedCount; place++, start += width) {
    const volume = cellVolume(problem, domain.cells[place]);
    add(sums.mass, volume * state[start]);
    measures.minDensity = Math.min(measures.minDensity, state[start]);
    if (change) add(sums.residual, (change[start] / problem.cfl) ** 2);
    if (!gas) continue;
    add(sums.energy, volume * state[start + width - 1]);
    add(sums.kineticEnergy, volume * gas.kineticEnergy(state, start));
    measures.minPressure = Math.min(measures.minPressure, gas.pressure(state, start));
  }
  cells.forEach((cell, i) => {
    const place = domain.places[cell];
    if (place < 0 || place >= domain.ownedCount) return;
    measures.cellStates.set(state.subarray(place * width, (place + 1) * width), i * width);
  });
  return measures;
}

async function sidePressures(
  problem: Problem,
  engine: Engine,
  gas: Gas,
  sides: Int32Array,
): Promise<Float64Array> {
  const { mesh, scheme } = problem;
  const { domain, pointsPerSide } = engine;
  const pressures = new Float64Array(sides.length);
  const owned = [...sides.keys()].filter((i) => {
    const place = domain.places[mesh.sideCells[sides[i]]];
    return place >= 0 && place < domain.ownedCount;
  });
  if (owned.length === 0) return pressures;
  for (let zone = 0; zone < domain.zoneCount; zone++) engine.reconstruct(0, zone);
  const values = await engine.readFaceValues(Int32Array.from(owned, (i) => sides[i]));
  const rules = [2, 3, 4].map((cornerCount) => faceRule(cornerCount, scheme.order - 1));
  owned.forEach((i, row) => {
    rules[sideFace(mesh, sides[i]).length - 2].weights.forEach((weight, point) => {
      pressures[i] += weight * gas.pressure(values, (row * pointsPerSide + point) * variableCount(problem));
    });
  });
  return pressures;
}
