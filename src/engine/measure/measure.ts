import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../../mesh/geometry/geometry.ts";
import type { Problem } from "../../scheme/problem.ts";
import { integralCount } from "../../scheme/reports/reports.ts";
import type { Measures } from "../backend.ts";
import type { Engine, Totals } from "../engine.ts";
import { residualUnit } from "./residual-groups.ts";
import { sideFlows } from "./side-flows.ts";

/** One domain's share of the measures. Its arrays hold zeros for what the domain does not own. */
export type PartialMeasures = Totals & Pick<Measures, RowsName> & { integrals: number[][] };

type RowsName = "cellStates" | "sidePressures" | "sideStates" | "sideFlows";

/** Twice the digits of an f64, so that the rounded total does not show how the cells were ordered or split. */
export function wideSum(count: number, termAt: (i: number) => number): [value: number, error: number] {
  let [value, error] = [0, 0];
  for (let i = 0; i < count; i++) {
    // Knuth's two-sum.
    const term = termAt(i);
    const next = value + term;
    const taken = next - value;
    error += value - (next - taken) + (term - taken);
    value = next;
  }
  return [value, error];
}

/** Like parts are added first. For a device's digits that is exact, so the rest is the same for any partition. */
function sumOf(partsByDomain: number[][]): number {
  const parts = partsByDomain[0].flatMap((_, part) =>
    wideSum(partsByDomain.length, (domain) => partsByDomain[domain][part]),
  );
  const [value, error] = wideSum(parts.length, (i) => parts[i]);
  return value + error;
}

/** The measures of the whole mesh, from the shares of all its domains. */
export function combinePartials(problem: Problem, partials: PartialMeasures[]): Measures {
  const { mesh, equations } = problem;
  const totals = equations.totals.map(({ name, kind }, i) => {
    const parts = partials.map((partial) => partial.totals[i]);
    return [name, kind === "integral" ? sumOf(parts) : Math.min(...parts.flat())];
  });
  const merged = (name: RowsName): Float64Array =>
    partials[0][name].map((_, i) => partials.reduce((sum, partial) => sum + partial[name][i], 0));
  return {
    totals: Object.fromEntries(totals),
    residuals: partials[0].squaredChanges.map(
      (_, group) =>
        Math.sqrt(sumOf(partials.map((partial) => partial.squaredChanges[group])) / mesh.cellCount) /
        residualUnit(problem),
    ),
    cellStates: merged("cellStates"),
    sidePressures: merged("sidePressures"),
    sideStates: merged("sideStates"),
    sideFlows: merged("sideFlows"),
    integrals: partials[0].integrals.map((_, i) => sumOf(partials.map((partial) => partial.integrals[i]))),
  };
}

/** The weights of each side's Gauss points, which sum to one. */
export function sideWeights({ mesh, scheme }: Problem): (side: number) => Float64Array {
  const rules = faceRules(scheme.order);
  return (side) => rules[sideFace(mesh, side).length - 2].weights;
}

/** A row of `variableCount` numbers for each item: what `read` gives for those that are kept, and zeros for the rest. */
async function readKept(
  items: Int32Array,
  isKept: (item: number) => boolean,
  variableCount: number,
  read: (kept: Int32Array) => Promise<Float64Array>,
): Promise<Float64Array> {
  const rows = new Float64Array(items.length * variableCount);
  const kept = items.filter(isKept);
  if (kept.length === 0) return rows;
  const values = await read(kept);
  let from = 0;
  items.forEach((item, row) => {
    if (isKept(item)) for (let i = 0; i < variableCount; i++) rows[row * variableCount + i] = values[from++];
  });
  return rows;
}

export async function measureDomain(
  problem: Problem,
  engine: Engine,
  cells: Int32Array,
  sides: Int32Array,
  flowSides: Int32Array = new Int32Array(),
): Promise<PartialMeasures> {
  const { mesh, equations } = problem;
  const { localIndices, ownedCount } = engine.domain;
  const isOwned = (cell: number): boolean => localIndices[cell] >= 0 && localIndices[cell] < ownedCount;
  const hasPressure = (side: number): boolean => equations.isGas && isOwned(mesh.sideCells[side]);
  // Asked for together, these cost one wait for a device.
  const [totals, cellStates, sidePressures, sideStates, flows, integrals] = await Promise.all([
    engine.readTotals(),
    readKept(cells, isOwned, equations.variableCount, (kept) =>
      engine.readCells(kept.map((cell) => localIndices[cell])),
    ),
    readKept(sides, hasPressure, 1, (kept) => engine.readSidePressures(kept)),
    readKept(
      equations.viscosity || mesh.curves || mesh.radii ? sides : new Int32Array(),
      hasPressure,
      engine.pointsPerSide * equations.variableCount,
      (kept) => engine.readFaceValues(kept),
    ),
    readKept(
      flowSides,
      (side) => isOwned(mesh.sideCells[side]),
      1,
      async (kept) => sideFlows(problem, kept, await engine.readSideOutflows(kept)),
    ),
    integralCount(problem.reports) > 0 ? engine.readIntegrals() : [],
  ]);
  return { ...totals, cellStates, sidePressures, sideStates, sideFlows: flows, integrals };
}
