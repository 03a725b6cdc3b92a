/**
 * The exact solution of the Riemann problem between two states [density, velocity, pressure], as a
 * function of x / t. Chapter 4 of Toro's book, with bisection for the pressure between the waves.
 */
export function riemannSolution(left, right, gamma = 1.4) {
  const soundSpeed = ([density, , pressure]) => Math.sqrt((gamma * pressure) / density);
  const ratio = (gamma - 1) / (gamma + 1);
  const exponent = (gamma - 1) / (2 * gamma);
  const velocityJump = (p, state) => {
    const [density, , pressure] = state;
    if (p > pressure) return (p - pressure) * Math.sqrt(2 / ((gamma + 1) * density * (p + ratio * pressure)));
    return ((2 * soundSpeed(state)) / (gamma - 1)) * ((p / pressure) ** exponent - 1);
  };
  let [low, high] = [1e-30, 1e30];
  for (let i = 0; i < 200; i++) {
    const middle = Math.sqrt(low * high);
    if (velocityJump(middle, left) + velocityJump(middle, right) + right[1] - left[1] > 0) high = middle;
    else low = middle;
  }
  const p = low;
  const u = left[1] - velocityJump(p, left);

  const leftOfContact = (state, contact, speed) => {
    const [density, velocity, pressure] = state;
    const c = soundSpeed(state);
    const rise = p / pressure;
    if (rise > 1) {
      const shock = velocity - c * Math.sqrt(((gamma + 1) / (2 * gamma)) * rise + exponent);
      return speed < shock ? state : [(density * (rise + ratio)) / (ratio * rise + 1), contact, p];
    }
    if (speed < velocity - c) return state;
    if (speed > contact - c * rise ** exponent) return [density * rise ** (1 / gamma), contact, p];
    const share = 2 / (gamma + 1) + (ratio * (velocity - speed)) / c;
    return [density * share ** (2 / (gamma - 1)), speed + c * share, pressure * share ** (1 / exponent)];
  };
  const mirror = ([density, velocity, pressure]) => [density, -velocity, pressure];
  return (speed) =>
    speed < u ? leftOfContact(left, u, speed) : mirror(leftOfContact(mirror(right), -u, -speed));
}
