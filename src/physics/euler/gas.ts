/** An ideal gas. A state is `dimension` + 2 numbers from `start`: density, momentum, total energy. */
export class Gas {
  readonly gamma: number;
  readonly dimension: number;

  constructor(gamma: number, dimension: number) {
    this.gamma = gamma;
    this.dimension = dimension;
  }

  kineticEnergy(state: Float64Array, start = 0): number {
    let squares = 0;
    for (let axis = 1; axis <= this.dimension; axis++) squares += state[start + axis] * state[start + axis];
    return (0.5 * squares) / state[start];
  }

  pressure(state: Float64Array, start = 0): number {
    return (this.gamma - 1) * (state[start + this.dimension + 1] - this.kineticEnergy(state, start));
  }

  soundSpeed(state: Float64Array, start = 0): number {
    return Math.sqrt((this.gamma * this.pressure(state, start)) / state[start]);
  }

  /** |u| + c */
  fastestSpeed(state: Float64Array, start = 0): number {
    return Math.sqrt((2 * this.kineticEnergy(state, start)) / state[start]) + this.soundSpeed(state, start);
  }

  normalVelocity(state: Float64Array, normal: Float64Array): number {
    let momentum = 0;
    for (let axis = 0; axis < this.dimension; axis++) momentum += state[axis + 1] * normal[axis];
    return momentum / state[0];
  }

  isAdmissible(state: Float64Array, start = 0): boolean {
    const pressure = this.pressure(state, start);
    return state[start] > 0 && state[start] < Infinity && pressure > 0 && pressure < Infinity;
  }

  /** Sets the energy, given the density and momentum already there. */
  setPressure(state: Float64Array, pressure: number): void {
    state[this.dimension + 1] = pressure / (this.gamma - 1) + this.kineticEnergy(state);
  }
}
