// Figures of merit of a solution, given as cell values on a mesh with `cellCentroids` and `cellVolumes`.

/** One object a cell, which is affordable at the sizes that are checked. */
export function listCells({ dimension, cellCount, cellCentroids, cellVolumes }, fields) {
  return Array.from({ length: cellCount }, (_, cell) => {
    const [x, y, z = 0] = cellCentroids.subarray(dimension * cell, dimension * (cell + 1));
    const [u, v] = fields.velocity?.subarray(3 * cell) ?? [];
    const [rho, p, q, dye] = [fields.density, fields.pressure, fields.q, fields.dye].map(
      (values) => values?.[cell],
    );
    return { x, y, z, volume: cellVolumes[cell], rho, u, v, p, q, dye };
  });
}

export const integral = (cells, value) => cells.reduce((sum, cell) => sum + cell.volume * value(cell), 0);
export const mean = (cells, value) => integral(cells, value) / integral(cells, () => 1);
export const greatest = (cells, value) =>
  cells.reduce((most, cell) => Math.max(most, value(cell)), -Infinity);
export const least = (cells, value) => -greatest(cells, (cell) => -value(cell));

export const alongX = ({ x }) => x;
export const radiusFrom = (centre) => (cell) => Math.hypot(cell.x - centre, cell.y - centre, cell.z);

/** The volume-weighted L1 error of the density against `solution(position)`, taken at cell centres. */
export const densityError = (cells, solution, position = alongX) =>
  mean(cells, (cell) => Math.abs(cell.rho - solution(position(cell))[0]));

/** How far the density leaves the exact solution's range on [0, 1], each as a share of the bound passed. */
export function excursions(cells, solution) {
  const exact = Array.from({ length: 1001 }, (_, i) => solution(i / 1000)[0]);
  return {
    overshoot: Math.max(0, greatest(cells, ({ rho }) => rho) / Math.max(...exact) - 1),
    undershoot: Math.max(0, 1 - least(cells, ({ rho }) => rho) / Math.min(...exact)),
  };
}

/** The landmarks of the double Mach reflection at t = 0.2, on cells of edge `h`. */
export function machReflection(cells, h) {
  const shocked = cells.filter(({ rho }) => rho > (1.4 + 8) / 2);
  // The reflected shock takes the pressure from 116.5 to more than 150 all along its length.
  const twiceShocked = cells.filter(({ p, x }) => p > 135 && x > 0.5);
  const incidentX = (y) => 1 / 6 + (y + 4) / Math.sqrt(3);
  // The Mach stem runs ahead of the incident shock's line. Its upper part, continued, meets that line.
  const frontX = (y) =>
    greatest(
      shocked.filter((cell) => Math.abs(cell.y - y) < h),
      alongX,
    );
  const [low, high] = [0.25, 0.38].map((y) => ({ y, lead: frontX(y) - incidentX(y) }));
  const y = high.y + (high.lead * (high.y - low.y)) / (low.lead - high.lead);
  return {
    stemFoot: frontX(0),
    triplePoint: [incidentX(y), y],
    reflectedTop: greatest(
      twiceShocked.filter(({ x }) => x < 2.2),
      (cell) => cell.y,
    ),
    leastDensity: least(cells, ({ rho }) => rho),
    greatestDensity: greatest(cells, ({ rho }) => rho),
  };
}
