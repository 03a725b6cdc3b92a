// A reference solver that shares no code with src/: the Euler equations in one coordinate, for planar,
// cylindrical or spherical flow. Piecewise linear primitive variables with the monotonised central limiter,
// Rusanov's flux and Heun's method: only second order, but thousands of cells cost a second or two.

const CFL = 0.45;

function limitedSlope(behind, ahead) {
  if (behind * ahead <= 0) return 0;
  const size = Math.min(2 * Math.abs(behind), 2 * Math.abs(ahead), Math.abs(behind + ahead) / 2);
  return Math.sign(ahead) * size;
}

const threeArrays = (length) => [0, 1, 2].map(() => new Float64Array(length));

/** Density, velocity and pressure with a ghost cell at each end: a mirror at the centre, else a copy. */
function findPrimitives([mass, momentum, energy], primitives, { gamma, dimension }) {
  const [density, velocity, pressure] = primitives;
  const cells = mass.length;
  let fastest = 0;
  for (let i = 0; i < cells; i++) {
    density[i + 1] = mass[i];
    velocity[i + 1] = momentum[i] / mass[i];
    pressure[i + 1] = (gamma - 1) * (energy[i] - (momentum[i] * velocity[i + 1]) / 2);
    fastest = Math.max(fastest, Math.abs(velocity[i + 1]) + Math.sqrt((gamma * pressure[i + 1]) / mass[i]));
  }
  if (!Number.isFinite(fastest)) throw new Error("The reference solution broke down.");
  for (const values of primitives) [values[0], values[cells + 1]] = [values[1], values[cells]];
  if (dimension > 1) velocity[0] = -velocity[1];
  return fastest;
}

function findFluxes(primitives, slopes, fluxes, gamma) {
  primitives.forEach((values, k) => {
    for (let i = 1; i < values.length - 1; i++) {
      slopes[k][i] = limitedSlope(values[i] - values[i - 1], values[i + 1] - values[i]);
    }
  });
  for (let face = 0; face < fluxes[0].length; face++) {
    const rhoL = primitives[0][face] + slopes[0][face] / 2;
    const uL = primitives[1][face] + slopes[1][face] / 2;
    const pL = primitives[2][face] + slopes[2][face] / 2;
    const rhoR = primitives[0][face + 1] - slopes[0][face + 1] / 2;
    const uR = primitives[1][face + 1] - slopes[1][face + 1] / 2;
    const pR = primitives[2][face + 1] - slopes[2][face + 1] / 2;
    const energyL = pL / (gamma - 1) + (rhoL * uL * uL) / 2;
    const energyR = pR / (gamma - 1) + (rhoR * uR * uR) / 2;
    const speed = Math.max(
      Math.abs(uL) + Math.sqrt((gamma * pL) / rhoL),
      Math.abs(uR) + Math.sqrt((gamma * pR) / rhoR),
    );
    fluxes[0][face] = (rhoL * uL + rhoR * uR - speed * (rhoR - rhoL)) / 2;
    fluxes[1][face] = (rhoL * uL * uL + pL + rhoR * uR * uR + pR - speed * (rhoR * uR - rhoL * uL)) / 2;
    fluxes[2][face] = (uL * (energyL + pL) + uR * (energyR + pR) - speed * (energyR - energyL)) / 2;
  }
}

/**
 * Solves on [0, length] to the time `end`, from `initial(r)` = [density, velocity, pressure]. `dimension` is 1,
 * 2 (cylindrical) or 3 (spherical). Returns the same kind of function, linear between cell centres.
 */
export function radialSolution({ initial, length, end, cells, dimension = 1, gamma = 1.4 }) {
  const width = length / cells;
  const areas = Float64Array.from({ length: cells + 1 }, (_, i) => (i * width) ** (dimension - 1));
  const volumes = areas.map(
    (_, i) => (((i + 1) ** dimension - i ** dimension) * width ** dimension) / dimension,
  );
  const [state, start, primitives, slopes, fluxes] = [0, 0, 2, 2, 1].map((more) => threeArrays(cells + more));
  for (let i = 0; i < cells; i++) {
    const [rho, u, p] = initial((i + 0.5) * width);
    [state[0][i], state[1][i], state[2][i]] = [rho, rho * u, p / (gamma - 1) + (rho * u * u) / 2];
  }
  const eulerStep = (dt) => {
    findFluxes(primitives, slopes, fluxes, gamma);
    state.forEach((values, k) => {
      for (let i = 0; i < cells; i++) {
        // The side walls of a widening cell push it outward.
        const push = k === 1 ? primitives[2][i + 1] * (areas[i + 1] - areas[i]) : 0;
        values[i] += (dt * (areas[i] * fluxes[k][i] - areas[i + 1] * fluxes[k][i + 1] + push)) / volumes[i];
      }
    });
  };
  const update = () => findPrimitives(state, primitives, { gamma, dimension });
  for (let left = end, fastest = update(); left > 0; fastest = update()) {
    const dt = Math.min((CFL * width) / fastest, left);
    for (let k = 0; k < 3; k++) start[k].set(state[k]);
    eulerStep(dt);
    update();
    eulerStep(dt);
    for (let k = 0; k < 3; k++) for (let i = 0; i < cells; i++) state[k][i] = (state[k][i] + start[k][i]) / 2;
    left -= dt;
  }
  return (r) => {
    const place = Math.min(Math.max(r / width + 0.5, 1), cells);
    const i = Math.floor(place);
    return primitives.map((values) => values[i] + (place - i) * (values[i + 1] - values[i]));
  };
}
