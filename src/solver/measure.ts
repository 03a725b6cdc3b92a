import { faceRule } from "../mesh/face-quadrature.ts";
import { sideFace } from "../mesh/geometry.ts";
import type { Measures } from "./backend.ts";
import { cellVolume } from "./cell-metrics.ts";
import type { Engine } from "./engine.ts";
import { Gas } from "./gas.ts";
import { type Problem, variableCount } from "./problem.ts";

/**
 * One domain's share of the measures: sums add across domains, and so do the arrays, which hold zeros
 * for what the domain does not own. `residual` is still a sum of squares.
 */
export async function measureDomain(
  problem: Problem,
  engine: Engine,
  cells: Int32Array,
  sides: Int32Array,
): Promise<Measures> {
  const { equations, mesh } = problem;
  const { domain } = engine;
  const width = variableCount(problem);
  const gas = equations.type === "euler" ? new Gas(equations.gamma, mesh.dimension) : undefined;
  const state = await engine.readState();
  const change = problem.steady ? await engine.readChange() : undefined;
  const measures: Measures = {
    mass: 0,
    energy: 0,
    kineticEnergy: 0,
    minDensity: Infinity,
    minPressure: Infinity,
    residual: 0,
    cellStates: new Float64Array(cells.length * width),
    sidePressures: gas ? await sidePressures(problem, engine, gas, sides) : new Float64Array(sides.length),
  };
  for (let place = 0, start = 0; place < domain.ownedCount; place++, start += width) {
    const volume = cellVolume(problem, domain.cells[place]);
    measures.mass += volume * state[start];
    measures.minDensity = Math.min(measures.minDensity, state[start]);
    if (change) measures.residual += (change[start] / problem.cfl) ** 2;
    if (!gas) continue;
    measures.energy += volume * state[start + width - 1];
    measures.kineticEnergy += volume * gas.kineticEnergy(state, start);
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
