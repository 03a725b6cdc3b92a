import type { BoundaryRules } from "../../boundary.ts";
import type { Quantity } from "../../quantity.ts";
import { DENSITY, PRESSURE } from "../quantities.ts";

const DIRECTION = [0, 1, 2].map(
  (axis): Quantity<"direction"> => ({
    key: "direction",
    name: "direction",
    unit: () => 1,
    axis,
    default: 0,
    isDirection: true,
  }),
);

/** By the `type` of a `[[boundary]]`. */
export const BOUNDARIES = {
  wall: {
    keys: [],
    synonyms: ["symmetry", "slip", "reflective", "axis"],
    outerState: "slip_wall_state",
    viscousFlux: "slip_flux",
    isMirror: true,
    canBeThin: true,
    isImpermeable: true,
  },
  state: {
    keys: "state",
    synonyms: ["inflow", "inlet", "dirichlet"],
    outerState: "given_state",
    viscousFlux: "dirichlet_flux",
    holds: "state",
    nearDegree: 3,
  },
  outflow: {
    keys: "initial",
    synonyms: ["transmissive", "open"],
    outerState: "farfield_state",
    nearDegree: 2,
  },
  "zero-gradient": {
    keys: [],
    synonyms: ["extrapolation", "neumann"],
    outerState: "zero_gradient_state",
    isOpen: true,
  },
  farfield: {
    keys: "state",
    synonyms: ["freestream"],
    outerState: "farfield_state",
    nearDegree: 2,
    nonReflecting: "invariant",
  },
  "pressure-outlet": {
    keys: [PRESSURE],
    synonyms: ["outlet"],
    outerState: "pressure_outlet_state",
    innerState: "outlet_value",
    holds: "pressure",
    // With degree 3, waves ring on in a boundary layer that leaves here.
    nearDegree: 2,
    // Degree 2 sends back half as much again of a vortex that leaves at a slant.
    yielding: { outerState: "yielding_outlet_state", innerState: undefined, nearDegree: 3 },
    nonReflecting: "pressure",
  },
  reservoir: {
    keys: [DENSITY, PRESSURE, ...DIRECTION],
    synonyms: ["total-pressure", "total-pressure-inlet", "pressure-inlet", "stagnation", "tank"],
    outerState: "reservoir_state",
    holds: "total pressure",
    nearDegree: 3,
    isInflow: true,
  },
} satisfies Record<string, BoundaryRules>;
