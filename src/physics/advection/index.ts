import { float, list } from "../../common/wgsl.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Boundary } from "../boundary.ts";
import type { EquationSet, Physics, PhysicsCode, Total } from "../equation-set.ts";
import type { Scalar } from "../scalar.ts";
import { UNITS } from "../units.ts";
import { BOUNDARIES } from "./boundaries/index.ts";

const boundaries: Record<string, Boundary<{ dimension: number }>> = BOUNDARIES;

/** q may pass its bounds by this share of their distance. With none, smooth extrema would be clipped. */
const MARGIN = 0.004;

function advectionCode(dimension: number): PhysicsCode {
  return {
    state: /* wgsl */ `
fn sizes(a: State) -> State { return abs(a); }
fn is_admissible(a: State) -> bool { return all_finite(a); }
fn fastest_speed(a: State, flow_weight: f32) -> f32 { return 1.0; }`,
    primitives: "fn primitives(s: State) -> State { return s; }",
    positivity: () => "fn positive_share(average: State, d: Points) -> f32 { return 1.0; }",
    flux: () => /* wgsl */ `
fn face_flux(left: State, right: State, n: Vector, values: Inputs) -> State {
  let along = dot(Vector(${list(dimension, (axis) => `values[${axis}]`)}), n);
  return along * select(right, left, along >= 0.0);
}
fn own_flux(average: State, n: Vector) -> State { return 0.0; }`,
  };
}

function advectionPhysics(velocity: Expression[], dimension: number): Physics {
  const q = {
    unit: UNITS.density,
    value: (state, start) => state[start],
    wgsl: "s",
  } satisfies Partial<Total>;
  const hasValue = (state: Float64Array, start: number): boolean => Number.isFinite(state[start]);
  return {
    units: [UNITS.density],
    transport: velocity,
    totals: [
      { name: "mass", kind: "integral", ...q },
      { name: "min_q", kind: "least", ...q },
    ],
    breakdownSymptom: "q would not stay finite",
    wgsl: advectionCode(dimension),
    scales: (range, speed) => ({ density: Math.max(...range("q").map(Math.abs)) || 1, velocity: speed || 1 }),
    toConserved: ([primitive], [conserved]) => conserved.set(primitive),
    toPrimitive(state, start, out) {
      out[0] = state[start];
    },
    isAdmissible: hasValue,
    isSound: hasValue,
    fastestSpeed: () => 1,
    positiveShare: () => 1,
    flux:
      () =>
      ({ inner, normal, values }, outer, out) => {
        let along = 0;
        for (let axis = 0; axis < dimension; axis++) along += values[axis] * normal[axis];
        out[0] = along * (along >= 0 ? inner[0] : outer[0]);
      },
    // The velocity need not be free of divergence.
    ownFlux(_average, _normal, out) {
      out[0] = 0;
    },
    outerState: (type) => (point, outer) => boundaries[type].outerState({ dimension }, point, outer),
    // A velocity field goes by its values, since its text can change while it stays the same, and the reverse.
    fingerprint: (sample) => ({
      velocitySamples: sample(velocity).map((u) => (Number.isFinite(u) ? u : null)),
    }),
    difference(theirs, ours, scales) {
      const [a, b] = [ours, theirs].map(({ velocitySamples }) => [velocitySamples].flat().map(Number));
      const isSame = a.every((u, i) => Math.abs(u - b[i]) <= 1e-9 * scales.velocity);
      return isSame ? undefined : "another equations.velocity";
    },
  };
}

/** A face value stays no farther from the cell's average than that is from the nearer bound, as a gas's scalars do. */
function withBounds(physics: Physics, { least, greatest }: Scalar): Physics {
  const margin = MARGIN * (greatest - least);
  const [low, high] = [least - margin, greatest + margin];
  const bounds = /* wgsl */ `
fn bounded_value(average: State, value: State) -> State {
  let room = max(0.0, min(average - ${float(low)}, ${float(high)} - average));
  return clamp(value, average - room, average + room);
}`;
  return {
    ...physics,
    wgsl: { ...physics.wgsl, bounds },
    boundFaceValue([average], values, start) {
      const room = Math.max(0, Math.min(average - low, high - average));
      values[start] = Math.min(Math.max(values[start], average - room), average + room);
    },
  };
}

/** One quantity q, carried by a given velocity and upwinded. */
export const advection = {
  keys: {
    axisymmetric: { kind: "flag" },
    velocity: {
      kind: "field",
      example: '["0.5 - y", "x - 0.5"]',
      misplaced: 'is for type = "advection". A gas takes its velocity from [initial].',
    },
  },
  quantities: [{ key: "q", name: "q", unit: UNITS.density }] as const,
  boundaries: BOUNDARIES,
  sources: [{ key: "mass" }],
  fluxes: [],
  views: {
    q: { label: "q", aliases: [], values: ({ fields }) => fields.q, wgsl: (quantity) => quantity("q") },
  },
  hasPressure: false,
  create({ velocity, bounds }, dimension) {
    const physics = advectionPhysics(velocity as Expression[], dimension);
    return bounds ? withBounds(physics, (bounds as Scalar[])[0]) : physics;
  },
} satisfies EquationSet;
