import type { Method } from "../../src/scheme/problem.ts";
import { FULL_STEP_ATTEMPTS, MAX_ATTEMPTS } from "../../src/scheme/time/integrators.ts";
import { wgsl } from "../../src/wgsl/template.ts";
import type { Binding, Kernel } from "./bindings.wgsl.ts";

/** The words of `Clock`, in order. The host writes those before `limit` when it starts a run of steps. */
export const CLOCK_FIELDS = {
  // Fixed point, in whole quanta and 2⁻³² of one: a sum in f32 would drift.
  time_whole: "u32",
  time_fraction: "u32",
  until_whole: "u32",
  until_fraction: "u32",
  // In the case's units, and per solver unit of time.
  quantum: "f32",
  quanta_per_unit: "f32",
  step: "u32",
  last_step: "u32",
  attempt: "u32",
  retries: "u32",
  broken_cell: "u32",
  // The longest step that the inputs allow, in solver units.
  cap: "f32",
  is_running: "u32",
  is_inspecting: "u32",
  // In solver units: the largest stable step, this attempt's, and the last one taken.
  limit: "f32",
  dt: "f32",
  last_dt: "f32",
  // The fraction of the stable step that this attempt takes.
  dt_factor: "f32",
  reaches_until: "u32",
  redone_cell: "u32",
  // A constant, which is here so that no compiler knows it; see `is_finite`.
  exponent_mask: "u32",
} as const;

export const NONE = 0xffffffff;
export const TROUBLED = 0xffffffff;

export const CLOCK: Binding = { space: "uniform", type: "Clock" };
export const REPORT: Binding = { space: "read_write", type: "Report" };
/** By local index: one more than the last step at which the cell failed; or `TROUBLED`, during an inspection. */
export const FLAGS: Binding = { space: "read_write", type: "array<u32>" };

export const CLOCK_TYPES = wgsl`
struct Clock { ${Object.entries(CLOCK_FIELDS)
  .map(([name, type]) => `${name}: ${type},`)
  .join("\n")} }

// Minima, which do not depend on the order of the invocations. Positive floats sort as their bits do.
struct Report { failed_cell: atomic<u32>, limit: atomic<u32> }

const NONE = ${NONE}u;
const TROUBLED = ${TROUBLED}u;

// In the case's units.
fn time_at(c: Clock, fraction_of_step: f32) -> f32 {
  let now = f32(c.time_whole) + f32(c.time_fraction) * 0x1p-32f;
  return (now + fraction_of_step * c.dt * c.quanta_per_unit) * c.quantum;
}`;

/** Closes the attempt that is running, if any, and sizes the next. */
export function controlKernel({ isSteady }: Method): Kernel {
  const code = wgsl`
${CLOCK_TYPES}

fn has_arrived() -> bool {
  return clock.time_whole > clock.until_whole
    || (clock.time_whole == clock.until_whole && clock.time_fraction >= clock.until_fraction);
}

fn move_time_on() {
  let quanta = clock.dt * clock.quanta_per_unit;
  let whole = floor(quanta);
  let fraction = u32((quanta - whole) * 0x1p32f);
  clock.time_fraction += fraction;
  clock.time_whole += u32(whole) + u32(clock.time_fraction < fraction);
  if (clock.reaches_until == 1u || has_arrived()) {
    clock.time_whole = clock.until_whole;
    clock.time_fraction = clock.until_fraction;
  }
}

fn time_left() -> f32 {
  let whole = clock.until_whole - clock.time_whole - u32(clock.until_fraction < clock.time_fraction);
  return (f32(whole) + f32(clock.until_fraction - clock.time_fraction) * 0x1p-32f) / clock.quanta_per_unit;
}

@compute @workgroup_size(1)
fn main() {
  let failed_cell = atomicExchange(&report.failed_cell, NONE);
  let limit = atomicExchange(&report.limit, NONE);
  if (limit != NONE) { clock.limit = bitcast<f32>(limit); }
  if (clock.is_running == 1u && failed_cell == NONE) {
    clock.step++;
    clock.attempt = 0u;
    clock.last_dt = clock.dt;
    ${isSteady ? "" : "move_time_on();"}
  } else if (clock.is_running == 1u) {
    clock.retries++;
    clock.redone_cell = failed_cell;
    clock.attempt++;
    if (clock.attempt == ${MAX_ATTEMPTS}u) { clock.broken_cell = failed_cell; }
  }
  clock.is_running = u32(clock.step < clock.last_step && clock.broken_cell == NONE ${isSteady ? "" : "&& !has_arrived()"});
  clock.dt_factor = ldexp(1.0, min(0, ${FULL_STEP_ATTEMPTS - 1} - i32(clock.attempt)));
  let left = ${isSteady ? "clock.limit" : "time_left()"};
  clock.dt = clock.dt_factor * min(min(clock.limit, clock.cap), left);
  clock.reaches_until = u32(clock.dt >= left);
}`;
  return {
    label: "control",
    bindings: { clock: { space: "read_write", type: "Clock" }, report: REPORT },
    code,
  };
}
