import { float, list, unroll, wgsl } from "../../common/wgsl.ts";
import type { Characteristics } from "../equation-set.ts";
import { components } from "../state-code.ts";
import { type Gas, sizeOf } from "./gas.ts";

/**
 * In slow flow both acoustic fields hold little but velocity, so that a different stencil for each makes a false
 * pressure of order ρcu. With `isLowMach` they part into pressure and velocity below this Mach number.
 */
const PARTING_MACH = 0.3;

/**
 * The characteristic fields of the Euler equations along a normal, all in units of density: the slow
 * acoustic wave, the entropy wave, the fast acoustic wave, and one shear wave for each tangent. Then each scalar has
 * one, ρ dc, which no other wave disturbs.
 */
export class Waves implements Characteristics {
  /** Square matrices, by rows. */
  readonly fromConserved: Float64Array;
  readonly toConserved: Float64Array;
  private readonly gas: Gas;
  private readonly isLowMach: boolean;
  private readonly tangents = new Float64Array(6);

  constructor(gas: Gas, isLowMach = false) {
    this.gas = gas;
    this.isLowMach = isLowMach;
    this.fromConserved = new Float64Array(gas.width ** 2);
    this.toConserved = new Float64Array(gas.width ** 2);
  }

  placeAt(state: Float64Array, normal: Float64Array): void {
    const { gas, fromConserved: left, toConserved: right } = this;
    const size = gas.width;
    const energy = gas.dimension + 1;
    const c = gas.soundSpeed(state);
    const kinetic = gas.kineticEnergy(state) / state[0];
    const along = gas.normalVelocity(state, normal);
    const stiffness = (gas.gamma - 1) / (c * c);
    for (let wave = 0; wave < 3; wave++) {
      const sign = wave - 1;
      const share = wave === 1 ? -stiffness : stiffness / 2;
      left[wave * size] = share * kinetic + (wave === 1 ? 1 : (-sign * along) / (2 * c));
      left[wave * size + energy] = share;
      right[wave] = 1;
      right[energy * size + wave] = kinetic + (wave === 1 ? 0 : 1 / stiffness + sign * c * along);
      for (let axis = 0; axis < gas.dimension; axis++) {
        const u = state[axis + 1] / state[0];
        left[wave * size + axis + 1] = (sign * normal[axis]) / (2 * c) - share * u;
        right[(axis + 1) * size + wave] = u + sign * c * normal[axis];
      }
    }
    this.findTangents(normal);
    for (let wave = 3; wave <= energy; wave++) {
      let across = 0;
      for (let axis = 0; axis < gas.dimension; axis++) {
        const tangent = this.tangents[3 * (wave - 3) + axis];
        across += (tangent * state[axis + 1]) / state[0];
        left[wave * size + axis + 1] = tangent / c;
        right[(axis + 1) * size + wave] = c * tangent;
      }
      left[wave * size] = -across / c;
      right[energy * size + wave] = c * across;
    }
    for (let scalar = energy + 1; scalar < size; scalar++) {
      const [value, unit] = [state[scalar] / state[0], sizeOf(gas.scalars[scalar - energy - 1])];
      left[scalar * size] = -value / unit;
      left[scalar * size + scalar] = 1 / unit;
      right.fill(value, scalar * size, scalar * size + 3);
      right[scalar * size + scalar] = unit;
    }
    if (this.isLowMach) this.partSound(Math.min(1, (2 * kinetic) / (PARTING_MACH * c) ** 2));
  }

  /** Turns the two acoustic fields into each other, from not at all at a `coupling` of 1 to 45° at 0. */
  private partSound(coupling: number): void {
    const { fromConserved: left, toConserved: right } = this;
    const size = Math.sqrt(left.length);
    const [kept, traded] = [(1 + coupling) / 2, (1 - coupling) / 2];
    const norm = kept * kept + traded * traded;
    for (let i = 0; i < size; i++) {
      const [slowRow, fastRow] = [left[i], left[2 * size + i]];
      left[i] = kept * slowRow + traded * fastRow;
      left[2 * size + i] = kept * fastRow - traded * slowRow;
      const [slowColumn, fastColumn] = [right[i * size], right[i * size + 2]];
      right[i * size] = (kept * slowColumn + traded * fastColumn) / norm;
      right[i * size + 2] = (kept * fastColumn - traded * slowColumn) / norm;
    }
  }

  /** In 3D, the frame of Duff et al. (2017). */
  private findTangents(normal: Float64Array): void {
    const { tangents } = this;
    const x = normal[0];
    const y = normal[1];
    if (this.gas.dimension === 2) {
      tangents[0] = -y;
      tangents[1] = x;
      return;
    }
    const sign = normal[2] < -0.3 ? -1 : 1;
    const a = -1 / (sign + normal[2]);
    tangents[0] = 1 + sign * x * x * a;
    tangents[1] = sign * x * y * a;
    tangents[2] = -sign * x;
    tangents[3] = x * y * a;
    tangents[4] = sign + y * y * a;
    tangents[5] = -y;
  }
}

export function wavesCode({ dimension, width, scalars }: Gas, isLowMach = false): string {
  const is3d = dimension === 3;
  const fields = components(width, "fields");
  const [slow, entropy, fast, shear, secondShear] = fields;
  const sizes = scalars.map((scalar) => sizeOf(scalar));
  const eachScalar = (item: (k: number) => string): string => list(scalars.length, (k) => `, ${item(k)}`, "");
  return wgsl`
struct Waves {
  u: Vector,
  kinetic: f32,
  c: f32,
  // (γ − 1) / c²
  stiffness: f32,
  // The normal and tangents, divided by c.
  normal: Vector,
  tangent: Vector,
  second_tangent: Vector,
  ${unroll(scalars.length, (k) => `scalar_${k}: f32,`)}
}

fn waves_at(mean: State, n: Vector) -> Waves {
  let u = velocity(mean);
  let c = sound_speed(mean);
  let slowness = 1.0 / c;
#if ${is3d}
  // The frame of Duff et al. (2017), switching away from the axes, where rounding would decide.
  let side = select(1.0, -1.0, n.z < -0.3);
  let a = -1.0 / (side + n.z);
  let tangent = Vector(1.0 + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
  let second_tangent = Vector(n.x * n.y * a, side + n.y * n.y * a, -n.y);
#else
  let tangent = Vector(-n.y, n.x);
  let second_tangent = Vector();
#endif
  let stiffness = (GAMMA - 1.0) * slowness * slowness;
  return Waves(u, 0.5 * dot(u, u), c, stiffness, slowness * n, slowness * tangent, slowness * second_tangent${eachScalar((k) => `scalar_${k}(mean)`)});
}

#if ${isLowMach}
fn coupling(w: Waves) -> f32 { return min(1.0, ${float(2 / PARTING_MACH ** 2)} * w.kinetic / (w.c * w.c)); }
#endif

// The slow acoustic, entropy, fast acoustic and shear waves, all in units of density.
fn to_fields(w: Waves, d: State) -> State {
  let compression = w.stiffness * (energy(d) - dot(w.u, momentum(d)) + w.kinetic * density(d));
  let push = momentum(d) - density(d) * w.u;
  let along = dot(w.normal, push);
#if ${isLowMach}
  let sound = 0.5 * vec2f(compression - coupling(w) * along, coupling(w) * compression + along);
#else
  let sound = 0.5 * vec2f(compression - along, compression + along);
#endif
  return state_of(
    sound.x, density(d) - compression, sound.y, dot(w.tangent, push)
    ${is3d ? ", dot(w.second_tangent, push)" : ""}
    ${eachScalar((k) => `${float(1 / sizes[k])} * (carried_${k}(d) - w.scalar_${k} * density(d))`)}
  );
}

fn from_fields(w: Waves, fields: State) -> State {
#if ${isLowMach}
  let scale = 2.0 / (1.0 + coupling(w) * coupling(w));
  let compression = scale * (${slow} + coupling(w) * ${fast});
  let along = scale * (${fast} - coupling(w) * ${slow});
#else
  let compression = ${slow} + ${fast};
  let along = ${fast} - ${slow};
#endif
  let rho = compression + ${entropy};
  let push = (w.c * w.c) * (along * w.normal + ${shear} * w.tangent
    ${is3d ? `+ ${secondShear} * w.second_tangent` : ""});
  let internal = compression * (w.c * w.c / (GAMMA - 1.0));
  let gas = conserved(rho, push + rho * w.u, internal + dot(w.u, push) + w.kinetic * rho);
#if ${scalars.length > 0}
  return with_scalars(gas${eachScalar((k) => `${float(sizes[k])} * ${fields[dimension + 2 + k]} + w.scalar_${k} * rho`)});
#else
  return gas;
#endif
}`;
}
