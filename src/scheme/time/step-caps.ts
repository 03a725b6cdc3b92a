import { distinctNodes, nodesOf, Program } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";

/** From `times[i]` to the next, no step is longer than `caps[i]`. Steps end at each of the times. */
export interface StepCaps {
  times: number[];
  caps: number[];
}

/** Expressions that may depend on t, and points at which they apply. */
export interface TimedInput {
  expressions: Expression[];
  points: number[][];
}

/** The run is searched at this many instants for the parts that depend on t alone, and at fewer for the rest. */
const INSTANTS = 2 ** 14;
const INSTANTS_IN_SPACE = 2 ** 9;
/** A step is short enough if a second difference over it is this fraction of the input's amplitude: some 20 to a period. */
const MAX_CURVATURE = 0.05;
/** One step crosses a jump, from this fraction of its time before it to as much after. A device's f32 can tell those apart. */
const JUMP_MARGIN = 5e-7;
const SWITCHES = ["<", "<=", ">", ">=", "==", "!=", "floor"];

/** By expression, then instant, then point. */
function sampled(
  expressions: Expression[],
  points: number[][],
  end: number,
  instants: number,
): Float64Array[] {
  const program = new Program(expressions, (instants + 1) * points.length);
  for (let at = 0; at < program.inputs[3].length; at++) {
    for (let axis = 0; axis < 3; axis++) program.inputs[axis][at] = points[at % points.length][axis];
    program.inputs[3][at] = (end * Math.floor(at / points.length)) / instants;
  }
  program.run(program.inputs[3].length);
  return program.outputs;
}

/** Where a comparison or a floor of t alone changes its value. */
function jumpsOf(node: Expression, end: number): number[] {
  const [values] = sampled([node], [[0, 0, 0]], end, INSTANTS);
  const program = new Program([node], 1);
  const jumps: number[] = [];
  for (let i = 0; i < INSTANTS; i++) {
    if (values[i] === values[i + 1]) continue;
    let [low, high] = [(end * i) / INSTANTS, (end * (i + 1)) / INSTANTS];
    for (let pass = 0; pass < 40; pass++) {
      program.inputs[3][0] = (low + high) / 2;
      program.run(1);
      if (program.outputs[0][0] === values[i]) low = program.inputs[3][0];
      else high = program.inputs[3][0];
    }
    jumps.push(high);
  }
  return jumps;
}

/**
 * Lowers the cap of each of the `INSTANTS` intervals to the shortest span over which these values curve too much. One front
 * that passes a point, and changes its `sides`, does not count: no step resolves that, and the flow's own follows it.
 */
function capByCurvature(
  values: Float64Array,
  instants: number,
  jumpsBefore: Int32Array,
  caps: Float64Array,
  longest: number,
  sides?: Float64Array,
): void {
  const [points, ratio] = [values.length / (instants + 1), INSTANTS / instants];
  const distance = (terms: (at: number) => number, instant: number): number => {
    let sum = 0;
    for (let at = instant * points; at < (instant + 1) * points; at++) sum += Math.abs(terms(at));
    return sum;
  };
  let amplitude = 0;
  const change = (at: number): number => values[at] - values[at % points];
  for (let i = 0; i <= instants; i++) amplitude = Math.max(amplitude, distance(change, i));
  if (!(amplitude > 1e-12 * distance((at) => values[at], 0))) return;
  for (let stride = 1; stride < instants && stride * ratio < longest; stride *= 2) {
    const span = stride * points;
    const curvature = (at: number): number =>
      sides && (sides[at - span] === sides[at]) !== (sides[at + span] === sides[at])
        ? 0
        : values[at - span] - 2 * values[at] + values[at + span];
    for (let i = stride; i + stride <= instants; i += Math.ceil(stride / 2)) {
      const [from, to] = [(i - stride) * ratio, (i + stride) * ratio];
      if (jumpsBefore[from] !== jumpsBefore[to] || distance(curvature, i) <= MAX_CURVATURE * amplitude)
        continue;
      for (let at = from; at < to; at++) caps[at] = Math.min(caps[at], stride * ratio);
    }
  }
}

/** The caps under which steps follow the inputs from t = 0 to `end`. Those above `longest` would change nothing, and are left out. */
export function findStepCaps(inputs: TimedInput[], end: number, longest: number): StepCaps | undefined {
  const all = inputs.flatMap(({ expressions }) => expressions);
  const [timed, placed] = [nodesOf(all, "t"), nodesOf(all, "x", "y", "z", "item")];
  if (timed.size === 0 || !(end > 0)) return undefined;
  const isOfTime = (node: Expression): boolean =>
    timed.has(node) && !placed.has(node) && node.kind === "operation";
  const nodes = [...distinctNodes(all)];
  const isSwitch = (node: Expression): boolean =>
    timed.has(node) && node.kind === "operation" && SWITCHES.includes(node.operation);
  const switches = nodes.filter((node) => isSwitch(node) && !placed.has(node));
  const jumps = [...new Set(switches.flatMap((node) => jumpsOf(node, end)))];
  const interval = end / INSTANTS;
  const jumpsBefore = new Int32Array(INSTANTS + 1);
  for (const time of jumps) jumpsBefore[Math.min(INSTANTS, Math.ceil(time / interval - 1e-9))]++;
  for (let i = 1; i <= INSTANTS; i++) jumpsBefore[i] += jumpsBefore[i - 1];

  const caps = new Float64Array(INSTANTS).fill(Infinity);
  const factors = nodes.flatMap((node) =>
    placed.has(node) && node.kind === "operation" ? node.operands : [],
  );
  for (const node of new Set([...all, ...factors].filter(isOfTime)))
    capByCurvature(
      sampled([node], [[0, 0, 0]], end, INSTANTS)[0],
      INSTANTS,
      jumpsBefore,
      caps,
      longest / interval,
    );
  for (const { expressions, points } of inputs) {
    const moving = expressions.filter((node) => timed.has(node) && placed.has(node));
    if (moving.length === 0) continue;
    const fronts = [...distinctNodes(moving)].filter((node) => isSwitch(node) && placed.has(node));
    const samples = sampled([...moving, ...fronts], points, end, INSTANTS_IN_SPACE);
    const flags = samples.slice(moving.length);
    const sides = samples[0].map((_, at) => flags.reduce((code, flag) => Math.PI * code + flag[at], 0));
    for (const values of samples.slice(0, moving.length))
      capByCurvature(values, INSTANTS_IN_SPACE, jumpsBefore, caps, longest / interval, sides);
  }

  const changes = [...caps.keys()]
    .filter((i) => caps[i] !== (caps[i - 1] ?? Infinity))
    .map((i) => i * interval);
  const crossings = jumps.flatMap((time) =>
    [1 - JUMP_MARGIN, 1 + JUMP_MARGIN].map((factor) => factor * time),
  );
  const times = [
    ...new Set([...changes, ...crossings.filter((time) => time > 1e-9 * end && time < end)]),
  ].sort((a, b) => a - b);
  if (times.length === 0) return undefined;
  return {
    times,
    // A little over, so that where a whole number of steps fills a stretch, rounding leaves no sliver.
    caps: times.map(
      (time) => caps[Math.min(INSTANTS - 1, Math.floor(time / interval + 1e-9))] * interval * (1 + 1e-6),
    ),
  };
}

/** The cap at this time, and the time until which it holds. */
export function capAt(stepCaps: StepCaps | undefined, time: number): { cap: number; until: number } {
  const next = stepCaps?.times.findLastIndex((start) => start <= time) ?? -1;
  return { cap: stepCaps?.caps[next] ?? Infinity, until: stepCaps?.times[next + 1] ?? Infinity };
}
