import { toFields } from "../../src/case/prepare/units.ts";
import { loadCase, prepareCase } from "../../src/node/case/case-file.ts";
import { createBackend } from "../../src/node/engines/backends.ts";

export const START = { step: 0, time: 0 };
export const NONE = new Int32Array(0);

export const unitBox = (dimension) => Array.from({ length: dimension }, () => [0, 1]);

export async function prepare(input, { set, ...options } = {}) {
  return prepareCase(await loadCase(input, { set }), options);
}

/** Lends `use` a back end that holds the initial state. */
export async function withBackend({ problem, initialState }, options, use) {
  const backend = await createBackend(problem, options);
  try {
    await backend.load(initialState, START);
    return await use(backend);
  } finally {
    await backend.dispose();
  }
}

/** The state after `steps` steps, or at the end if that comes first. */
export function solve(prepared, options, steps = Infinity) {
  return withBackend(prepared, options, async (backend) => {
    const advance = await backend.advance(steps, prepared.problem.endTime);
    const state = await backend.read();
    return {
      ...advance,
      state,
      grid: backend.grid,
      fields: toFields(prepared.problem, state),
      notices: backend.notices,
    };
  });
}

export const largestDifference = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);

export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 16807) % 2147483647;
    return state / 2147483647;
  };
}

/** Moves every inner node of a mesh of the unit square or cube by up to `reach` along each axis. */
export function shaken(raw, reach, seed = 7) {
  const random = seededRandom(seed);
  const { dimension } = raw;
  const nodes = raw.nodes.slice();
  for (let start = 0; start < nodes.length; start += dimension) {
    if (nodes.subarray(start, start + dimension).some((x) => x < 1e-9 || x > 1 - 1e-9)) continue;
    for (let axis = 0; axis < dimension; axis++) nodes[start + axis] += reach * (2 * random() - 1);
  }
  return { ...raw, nodes };
}
