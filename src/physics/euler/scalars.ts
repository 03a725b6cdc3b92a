import { float, list, unroll } from "../../common/wgsl.ts";
import type { BoundaryRules } from "../boundary.ts";
import type { Physics, PhysicsCode, Total } from "../equation-set.ts";
import type { Scalar } from "../scalar.ts";
import { UNITS } from "../units.ts";
import { BOUNDARIES } from "./boundaries/index.ts";
import { type Gas, sizeOf } from "./gas.ts";

/** A scalar may pass its bounds by this share of their distance. With none, smooth extrema would be clipped. */
const MARGIN = 0.004;

/** A face value stays no farther from the cell's average than that is from the nearer of these. */
function boundsOf({ least, greatest, isBounded }: Scalar): [number, number] {
  const margin = isBounded ? MARGIN * (greatest - least) : 1e30;
  return [least - margin, greatest + margin];
}

const isGiven = ({ keys, isInflow }: BoundaryRules): boolean => keys === "state" || isInflow === true;

function scalarTotals({ scalars, dimension }: Gas): Total[] {
  return scalars.flatMap(({ name }, k): Total[] => {
    const at = dimension + 2 + k;
    const least = (column: string, sign: number): Total => ({
      name: column,
      kind: "least",
      unit: () => sign,
      value: (state, start) => (sign * state[start + at]) / state[start],
      wgsl: `${float(sign)} * scalar_${k}(s)`,
    });
    const value: Total["value"] = (state, start) => state[start + at];
    return [
      { name: `total_${name}`, kind: "integral", unit: UNITS.density, value, wgsl: `carried_${k}(s)` },
      least(`min_${name}`, 1),
      least(`max_${name}`, -1),
    ];
  });
}

function scalarCode({ scalars }: Gas, code: PhysicsCode): PhysicsCode {
  const each = (value: (k: number) => string): string => list(scalars.length, value);
  const bound = (k: number): string => {
    const [low, high] = boundsOf(scalars[k]).map(float);
    return /* wgsl */ `
  let room_${k} = density(value) * max(0.0, min(scalar_${k}(average) - ${low}, ${high} - scalar_${k}(average)));
  let middle_${k} = carried_${k}(average) + scalar_${k}(average) * (density(value) - density(average));`;
  };
  const gasOf = (state: string): string => `with_scalars(${state}, ${each(() => "0.0")})`;
  return {
    ...code,
    bounds: /* wgsl */ `
fn bounded_value(average: State, value: State) -> State {
  ${unroll(scalars.length, bound)}
  return with_scalars(value, ${each((k) => `clamp(carried_${k}(value), middle_${k} - room_${k}, middle_${k} + room_${k})`)});
}`,
    // The gas's own two functions go by other names.
    flux: (
      name,
      isLowMach,
    ) => /* wgsl */ `${code.flux(name, isLowMach).replace(/fn (face|own)_flux/g, "fn gas_$1_flux")}
fn face_flux(left: State, right: State, n: Vector, values: Inputs) -> State {
  let flux = gas_face_flux(left, right, n, values);
  var upwind = right;
  if (density(flux) >= 0.0) { upwind = left; }
  return with_scalars(flux, ${each((k) => `density(flux) * scalar_${k}(upwind)`)});
}
fn own_flux(average: State, n: Vector) -> State {
  let flux = gas_own_flux(average, n);
  return with_scalars(flux, ${each((k) => `density(flux) * scalar_${k}(average)`)});
}`,
    outerState(rules, valueCount) {
      const beyond = (k: number): string =>
        isGiven(rules)
          ? `values[${valueCount - scalars.length + k}]`
          : `scalar_${k}(${rules.isTight ? "inner" : "average"})`;
      return /* wgsl */ `
  let outer = own_outer_state(${gasOf("inner")}, ${gasOf("average")}, n, values);
  return with_scalars(outer, ${each((k) => `density(outer) * ${beyond(k)}`)});`;
    },
  };
}

/**
 * Adds the gas's passive scalars to physics whose fluxes and boundaries know nothing of them. A scalar's flux is the
 * mass flux times its upwind value (Larrouturou 1991), so a uniform scalar stays so, whatever the gas does.
 */
export function withScalars(physics: Physics, gas: Gas): Physics {
  const { scalars, width } = gas;
  if (scalars.length === 0) return physics;
  const first = gas.dimension + 2;
  const bounds = scalars.map(boundsOf);
  const boundaries: Record<string, BoundaryRules> = BOUNDARIES;
  /** Gives `out` the scalars of `state`, per unit of its own first variable. */
  const carry = (state: Float64Array, out: Float64Array): void => {
    for (let i = first; i < width; i++) out[i] = (out[0] * state[i]) / state[0];
  };
  const areFinite = (state: Float64Array, start: number): boolean => {
    let sum = 0;
    for (let i = first; i < width; i++) sum += state[start + i];
    return Number.isFinite(sum);
  };
  return {
    ...physics,
    units: [...physics.units, ...scalars.map(() => UNITS.density)],
    passiveUnits: scalars.map(sizeOf),
    totals: [...physics.totals, ...scalarTotals(gas)],
    wgsl: scalarCode(gas, physics.wgsl),
    isAdmissible: (state, start) => physics.isAdmissible(state, start) && areFinite(state, start),
    isSound: (state, start) => physics.isSound(state, start) && areFinite(state, start),
    boundFaceValue(average, values, start) {
      for (let i = first; i < width; i++) {
        const own = average[i] / average[0];
        const room = Math.max(0, Math.min(own - bounds[i - first][0], bounds[i - first][1] - own));
        const density = values[start];
        values[start + i] = Math.min(
          Math.max(values[start + i], density * (own - room)),
          density * (own + room),
        );
      }
    },
    flux(name, isLowMach) {
      const gasFlux = physics.flux(name, isLowMach);
      return (point, outer, out) => {
        gasFlux(point, outer, out);
        carry(out[0] >= 0 ? point.inner : outer, out);
      };
    },
    outerState(type) {
      const [gasState, rules] = [physics.outerState(type), boundaries[type]];
      return (point, outer) => {
        gasState(point, outer);
        const { values } = point;
        if (!isGiven(rules)) carry(rules.isTight ? point.inner : point.average, outer);
        else for (let i = first; i < width; i++) outer[i] = outer[0] * values[values.length - width + i];
      };
    },
  };
}
