import type { Gas } from "./gas.ts";

/**
 * The characteristic fields of the Euler equations along a normal, all in units of density: the slow
 * acoustic wave, the entropy wave, the fast acoustic wave, and one shear wave for each tangent.
 */
export class Waves {
  /** Square matrices, by rows. */
  readonly fromConserved: Float64Array;
  readonly toConserved: Float64Array;
  private readonly gas: Gas;
  private readonly tangents = new Float64Array(6);

  constructor(gas: Gas) {
    this.gas = gas;
    this.fromConserved = new Float64Array((gas.dimension + 2) ** 2);
    this.toConserved = new Float64Array((gas.dimension + 2) ** 2);
  }

  placeAt(state: Float64Array, normal: Float64Array): void {
    const { gas, fromConserved: left, toConserved: right } = this;
    const size = gas.dimension + 2;
    const energy = size - 1;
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
    for (let wave = 3; wave < size; wave++) {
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
