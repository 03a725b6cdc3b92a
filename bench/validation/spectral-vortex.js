// The incompressible Taylor–Green vortex by a pseudo-spectral method, which shares nothing with the solver.
// On [0, π]³ each component of velocity is a series of sines along its own axis, and of cosines along the others.

const AXES = [0, 1, 2];

/** Applies a matrix along the last axis and makes that axis the first, so three calls transform a cube. */
function turned(matrix, values) {
  const width = matrix[0].length;
  const lines = values.length / width;
  const result = new Float64Array(matrix.length * lines);
  matrix.forEach((row, i) => {
    for (let line = 0; line < lines; line++) {
      let sum = 0;
      for (let j = 0; j < width; j++) sum += row[j] * values[line * width + j];
      result[i * lines + line] = sum;
    }
  });
  return result;
}

/** Between `modes` wavenumbers and half as many points again, which leaves a product free of aliases. */
function transforms(modes) {
  const points = Math.ceil(1.5 * modes);
  const table = (rows, columns, entry) =>
    Array.from({ length: rows }, (_, i) => Float64Array.from({ length: columns }, (_, j) => entry(i, j)));
  const waves = [Math.cos, Math.sin].map(
    (wave) => (point, k) => wave((k * Math.PI * (point + 0.5)) / points),
  );
  const along = (matrices) => (values, isOdd) =>
    [2, 1, 0].reduce((cube, axis) => turned(matrices[Number(isOdd(axis))], cube), values);
  return {
    toPoints: along(waves.map((wave) => table(points, modes, wave))),
    toModes: along(waves.map((wave) => table(modes, points, (k, i) => ((k ? 2 : 1) * wave(i, k)) / points))),
  };
}

/** The mean kinetic energy at t = 0, 1, … `end`, by RK4. */
export function spectralEnergies(reynolds, end, modes) {
  const { toPoints, toModes } = transforms(modes);
  const k = AXES.map((axis) =>
    Float64Array.from({ length: modes ** 3 }, (_, at) => Math.floor(at / modes ** (2 - axis)) % modes),
  );
  const squares = k[0].map((_, at) => k[0][at] ** 2 + k[1][at] ** 2 + k[2][at] ** 2);

  /** −∇·(uu) + ν∇²u, less the gradient that would give it a divergence. */
  function rate(velocity) {
    const u = velocity.map((component, i) => toPoints(component, (axis) => axis === i));
    const force = velocity.map((component) =>
      component.map((value, at) => (-squares[at] * value) / reynolds),
    );
    for (const i of AXES) {
      for (const j of AXES.slice(i)) {
        const product = u[i].map((value, at) => value * u[j][at]);
        const flux = toModes(product, (axis) => (axis === i) !== (axis === j));
        flux.forEach((value, at) => {
          force[i][at] += (i === j ? 1 : -1) * k[j][at] * value;
          if (i !== j) force[j][at] -= k[i][at] * value;
        });
      }
    }
    for (let at = 1; at < squares.length; at++) {
      const pressure = AXES.reduce((sum, i) => sum + k[i][at] * force[i][at], 0) / squares[at];
      for (const i of AXES) force[i][at] -= k[i][at] * pressure;
    }
    return force;
  }

  const moved = (from, by, dt) => from.map((component, i) => component.map((x, at) => x + dt * by[i][at]));
  const meanSquare = (at) => AXES.reduce((product, axis) => product / (k[axis][at] ? 2 : 1), 1);
  const energy = (velocity) =>
    velocity.reduce(
      (sum, part) => part.reduce((total, x, at) => total + (x * x * meanSquare(at)) / 2, sum),
      0,
    );

  let velocity = [1, -1, 0].map((size) => squares.map((_, at) => (k.every((ks) => ks[at] === 1) ? size : 0)));
  const energies = [energy(velocity)];
  const dt = 1 / modes;
  for (let step = 1; step <= end * modes; step++) {
    const first = rate(velocity);
    const second = rate(moved(velocity, first, dt / 2));
    const third = rate(moved(velocity, second, dt / 2));
    const fourth = rate(moved(velocity, third, dt));
    velocity = moved(velocity, moved(moved(moved(first, second, 2), third, 2), fourth, 1), dt / 6);
    if (step % modes === 0) energies.push(energy(velocity));
  }
  return energies;
}
