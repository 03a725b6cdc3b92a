import type { Expression } from "../../expression/expression.ts";
import type { BoundaryRules } from "../boundary.ts";
import type { EquationSet, Parameters, Physics, Scalar } from "../equation-set.ts";
import { UNITS } from "../quantity.ts";
import { rangeGivens } from "../scalar.ts";

/** By the `type` of a `[[boundary]]`. */
const BOUNDARIES = {
  wall: {
    keys: [],
    synonyms: ["symmetry", "slip", "reflective"],
    outerState: "zero_gradient_state",
    canBeThin: true,
    isImpermeable: true,
  },
  state: { keys: "state", synonyms: ["inflow", "inlet", "dirichlet"], outerState: "given_q", nearDegree: 3 },
  outflow: {
    keys: [],
    synonyms: ["transmissive", "extrapolation", "outlet"],
    outerState: "zero_gradient_state",
  },
  farfield: { keys: "state", synonyms: ["freestream"], outerState: "given_q", nearDegree: 3 },
} satisfies Record<string, BoundaryRules>;

/** With the limiter `range`, the parameters also hold the range of q. */
function create(parameters: Parameters): Physics {
  const velocity = parameters.velocity as Expression[];
  const range = parameters.range as Scalar[] | undefined;
  const q = { unit: UNITS.density, of: "total_variable", variable: 0 } as const;
  return {
    units: [UNITS.density],
    givens: {
      primitives: "advected_primitives",
      is_admissible: "all_finite",
      is_physical: "all_finite",
      magnitudes: "advected_magnitudes",
      max_wave_speed: "unit_speed",
      face_flux: "upwind_flux",
      sense: "sense_nothing",
      own_flux: "no_flux",
      positivity_factor: "no_positivity",
      keep_in_range: range ? "q_in_range" : "any_value",
      ...(range && rangeGivens(range, 1)),
    },
    fluxGivens: () => ({}),
    boundaryGivens: ({ outerState }) => ({ outer_state: outerState }),
    advectionVelocity: velocity,
    isGas: false,
    keepsRange: range !== undefined,
    totals: [
      { name: "mass", kind: "integral", ...q },
      { name: "min_q", kind: "least", ...q },
    ],
    breakdownSymptom: "q would not stay finite",
    scales: (range, speed) => ({ density: Math.max(...range("q").map(Math.abs)) || 1, velocity: speed || 1 }),
    toConserved: ([primitive], [conserved]) => conserved.set(primitive),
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
    q: { label: "q", aliases: [], formula: "q" },
  },
  hasPressure: false,
  create,
} satisfies EquationSet;
