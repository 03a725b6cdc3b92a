import { isCharacteristic, type Method } from "../src/discretisation/problem.ts";

/** A linear scheme chooses nothing, so its variables make no difference. */
export const usesWaves = (method: Method): boolean =>
  isCharacteristic(method) && method.scheme.type !== "linear";

const CONSERVED_FIELDS = /* wgsl */ `
alias Waves = f32;
fn to_fields(w: Waves, d: State) -> State { return d; }
fn from_fields(w: Waves, fields: State) -> State { return fields; }`;

/** `to_fields` and `from_fields` take differences of states to the fields that choose stencils, and back. */
export function waves(method: Method): string {
  return (usesWaves(method) && method.equations.wgsl.waves?.(method.scheme.isLowMach)) || CONSERVED_FIELDS;
}
