import type { BoundaryDiffusion, Diffusion } from "../diffusion.ts";
import type { ViscousGas } from "./viscous-gas.ts";

// The first variable of a side, which has no flux, holds its depth. A rough side has no flux at all: it holds its
// cell's average per unit mass, and a negative depth.

/**
 * The velocity's gradient is the momentum's over the density, so a much denser cell in the stencil makes it stiff.
 * Up to this slope of the density, as a share of itself over a side's depth, it about doubles from cell to cell.
 */
const MOST_STEEPNESS = 0.35;

export const sides: Pick<Diffusion, "steepness" | "makeSide"> = {
  steepness: (average, slopes, start) => (slopes[start] / (MOST_STEEPNESS * average[0])) ** 2,
  makeSide(flux, average, depth, isRough) {
    for (let i = 1; isRough && i < flux.length; i++) flux[i] = average[i] / average[0];
    flux[0] = isRough ? -depth : depth;
  },
};

/**
 * The mean of the two sides' fluxes, and the flux of the jump between their values, spread over the distance between
 * the centres (Nishikawa 2010). Without the jump, odd and even cells decouple. Beside a rough side there is only the
 * jump between the averages: the two-point flux, which makes no new extremes.
 */
export function faceFlux(gas: ViscousGas): Diffusion["faceFlux"] {
  const { width, energy } = gas;
  const [mean, jump] = [new Float64Array(width), new Float64Array(width)];
  return ({ inner, average, normal }, outer, outerAverage, [left, right], out) => {
    const isRough = left[0] < 0 || right[0] < 0;
    gas.partsOf(isRough ? average : inner, 0, mean);
    gas.partsOf(isRough ? outerAverage : outer, 0, jump);
    for (let i = 0; i < width; i++) {
      jump[i] -= mean[i];
      mean[i] += 0.5 * jump[i];
      out[i] = 0;
    }
    gas.addJumpFlux(
      jump,
      normal,
      gas.viscosity(mean[energy]) / (Math.abs(left[0]) + Math.abs(right[0])),
      out,
    );
    out[energy] += gas.dot(mean, out);
    for (let i = 1; !isRough && i < width; i++) out[i] += 0.5 * (left[i] - right[i]);
  };
}

/** Shows a boundary a rough side as one with no flux, whose value is its cell's average at unit density. */
export function onAnySide({ width }: ViscousGas, flux: BoundaryDiffusion): BoundaryDiffusion {
  const [inner, bare] = [new Float64Array(width), new Float64Array(width)];
  return (point, outer, side, out) => {
    if (side[0] > 0) return flux(point, outer, side, out);
    inner.set(side);
    [inner[0], bare[0]] = [1, -side[0]];
    return flux({ ...point, inner }, outer, bare, out);
  };
}

export const ON_ANY_SIDE = /* wgsl */ `
  var inner = value;
  var side = own;
  if (density(own) < 0.0) {
    inner = with_depth(own, 1.0);
    side = with_depth(State(), -density(own));
  }`;

export const FACE_DIFFUSION = /* wgsl */ `
fn steepness(average: State, slope: State) -> f32 {
  let share = density(slope) / (${MOST_STEEPNESS} * density(average));
  return share * share;
}

fn side_of(flux: State, average: State, depth: f32, is_rough: bool) -> State {
  if (is_rough) { return with_depth(average * (1.0 / density(average)), -depth); }
  return with_depth(flux, depth);
}

fn face_diffusion(values: array<State, 2>, averages: array<State, 2>, sides: array<State, 2>, n: Vector) -> State {
  var ends = averages;
  var shared_flux = State();
  if (min(density(sides[0]), density(sides[1])) >= 0.0) {
    ends = values;
    shared_flux = with_depth(0.5 * (sides[0] - sides[1]), 0.0);
  }
  // Equal states have no jump, however the hardware fuses multiply and add.
  let jump = (parts_of(ends[1]) - parts_of(ends[0])) * f32(!equal_states(ends[0], ends[1]));
  let mean = parts_of(ends[0]) + 0.5 * jump;
  let penalty = jump_flux(jump, n, viscosity(energy(mean)) / (abs(density(sides[0])) + abs(density(sides[1]))));
  return shared_flux + penalty + conserved(0.0, Vector(), dot(momentum(mean), momentum(penalty)));
}`;
