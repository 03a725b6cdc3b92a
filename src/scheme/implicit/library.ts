import type { Givens, Library } from "../../wgsl/library.ts";
import { schemeLibrary } from "../functions.ts";
import type { Method } from "../problem.ts";

/** The greatest CFL number of a cell's implicit step. */
export const IMPLICIT_CFL = 1000;

/** What a boundary holds fixed while the cell beside it changes. The walls come last. */
export const BOUNDARY_KINDS = {
  HOLDS_NOTHING: 0,
  HOLDS_STATE: 1,
  HOLDS_STATIC_PRESSURE: 2,
  HOLDS_TOTAL_PRESSURE: 3,
  SLIP_WALL: 4,
  ADIABATIC_WALL: 5,
  ISOTHERMAL_WALL: 6,
};

const ADVECTED: Givens = {
  side_response: "advected_response",
  boundary_response: "advected_boundary_response",
  ring_response: "no_ring_response",
  to_waves: "same_change",
  from_waves: "same_change",
  relative_size: "no_size",
};

function gasGivens({ equations: { viscosity, hasAxisymmetricSource }, scheme }: Method): Givens {
  return {
    side_response: "gas_side_response",
    boundary_response: "gas_boundary_response",
    ring_response: hasAxisymmetricSource ? "gas_ring_response" : "no_ring_response",
    to_waves: "gas_to_waves",
    from_waves: "gas_from_waves",
    relative_size: "gas_relative_size",
    diffusive_response: viscosity ? "viscous_response" : "no_diffusive_response",
    hoop_response: viscosity ? "viscous_hoop_response" : "no_hoop_response",
    SMEARS_CONTACTS: scheme.flux === "hll" || scheme.flux === "rusanov",
    IS_LOW_MACH: false,
  };
}

/** The functions of blocks.wgsl and stage.wgsl, for a method. docs/theory/steady.md has these constants in formulas. */
export function implicitLibrary(method: Method): Library {
  return schemeLibrary(method, {
    IMPLICIT_CFL,
    MAX_DRIVE: 1,
    MAX_CORRECTION: 0.3,
    MIN_WAVE_SPEED: 0.5,
    RESPONSE_SHOCK: 0.4,
    MIN_RESPONSE_SHOCK: 0.02,
    STIFF_ONSET: 2,
    STIFF_FULL: 4,
    ...BOUNDARY_KINDS,
    ...(method.equations.isGas ? gasGivens(method) : ADVECTED),
  });
}
