import type { PreparedCase } from "../case/prepare/prepare.ts";
import type { Backend } from "../engine/backend.ts";
import type { Tuning } from "../gpu/tuning.ts";
import { changeNorms, type StoredNorms } from "../verify/change-norms.ts";
import { STANDARD_STEP, START } from "./timing.ts";

/** One way in which an adapter's answers are judged. */
export interface Check {
  case: string;
  /** `f64`, or the shortcut that must change no bit. */
  against: string;
  /** Of the norms, relative to f64's; or the greatest between two states. Null if the case did not run. */
  difference: number | null;
  passed: boolean;
  error?: string;
}

/** How a platform gets at the shipped cases and at its adapter. */
export interface CheckHost {
  norms(name: string): Promise<StoredNorms>;
  prepare(name: string, set: string[]): Promise<PreparedCase>;
  open(prepared: PreparedCase, tuning: Partial<Tuning>): Promise<Backend>;
}

/** Between them they have shocks, both kinds of reconstruction kernel, viscosity, axisymmetry and most boundaries. */
export const CHECKED_CASES = ["dmr", "khi", "explosion-3d", "khi-viscous", "nozzle", "advection"];

/** Beside a shock, rounding may tip a choice of stencils. Most cases agree to 1e-4. */
const TOLERANCE = { relative: 1e-2, absolute: 2e-6 };

/** A face's flux is found in one kernel or another by these, and a compiler is free to round the two differently. */
const SHORTCUTS: Record<string, Partial<Tuning>> = {
  "no sleeping blocks": { sleep: "off" },
  "no kept faces": { keepsFaces: false },
  "small chunks": { maxChunkBytes: 500_000 },
};
const SHORTCUT_RUN = { case: "dmr", set: ["mesh.h=1/20", ...STANDARD_STEP], steps: 30 };

async function stateAfter(
  host: CheckHost,
  prepared: PreparedCase,
  steps: number,
  tuning = {},
): Promise<Float64Array> {
  const { isSteady, endTime } = prepared.problem;
  const backend = await host.open(prepared, tuning);
  try {
    await backend.load(prepared.initialState, START);
    await backend.advance(steps, isSteady ? Infinity : endTime);
    return await backend.read();
  } finally {
    await backend.dispose();
  }
}

async function differenceFromStored(host: CheckHost, name: string): Promise<number> {
  const stored = await host.norms(name);
  const prepared = await host.prepare(name, stored.set);
  const { l2, linf } = changeNorms(prepared, await stateAfter(host, prepared, stored.steps));
  const floor = TOLERANCE.absolute / TOLERANCE.relative;
  const expected = [...stored.l2, ...stored.linf];
  return Math.max(...[...l2, ...linf].map((norm, i) => Math.abs(norm - expected[i]) / (expected[i] + floor)));
}

async function judged(
  name: string,
  against: string,
  most: number,
  measuring: Promise<number>,
): Promise<Check> {
  try {
    const difference = await measuring;
    return { case: name, against, difference, passed: difference <= most };
  } catch (error) {
    return { case: name, against, difference: null, passed: false, error: (error as Error).message };
  }
}

export const checkCount = (names: string[]): number => names.length + Object.keys(SHORTCUTS).length;

/** Holds these cases to their stored f64 norms, and then each shortcut to the bits of a run without it. */
export async function* runChecks(host: CheckHost, names: string[]): AsyncGenerator<Check> {
  for (const name of names) yield judged(name, "f64", TOLERANCE.relative, differenceFromStored(host, name));
  const { case: name, set, steps } = SHORTCUT_RUN;
  let usual: Float64Array | undefined;
  const differenceWith = async (tuning: Partial<Tuning>): Promise<number> => {
    const prepared = await host.prepare(name, set);
    usual ??= await stateAfter(host, prepared, steps);
    const other = await stateAfter(host, prepared, steps, tuning);
    return usual.reduce((most, value, at) => Math.max(most, Math.abs(value - other[at])), 0);
  };
  for (const [against, tuning] of Object.entries(SHORTCUTS))
    yield judged(name, against, 0, differenceWith(tuning));
}

/** The case, what it was held to, the difference and the verdict. */
export function checkCells({ case: name, against, difference, passed, error }: Check): string[] {
  return [
    name,
    against,
    ...(error ? [error] : [difference ? difference.toExponential(1) : "0", passed ? "agrees" : "DIFFERS"]),
  ];
}
