import { countSurplus, flipEdges, type Triangulation } from "./triangulation.ts";

/** Each stage lowers the sum over cells of (inscribed diameter)^-(2^squarings). */
const STAGES = [
  { squarings: 1, rounds: 3, sweeps: 2, bias: 0 },
  { squarings: 1, rounds: 4, sweeps: 2, bias: 0.6 },
  { squarings: 2, rounds: 2, sweeps: 3, bias: 0.6 },
  { squarings: 3, rounds: 1, sweeps: 4, bias: 0.6 },
  { squarings: 5, rounds: 1, sweeps: 8, bias: 0.6 },
];

/** Per node: the gradient (x, y), the Hessian (xx, xy, yy) and the least altitude of its triangles. */
const SUMS = 6;
/** A triangle cannot turn over while each corner moves by less than half its least altitude. */
const STEP_LIMIT = 0.4;

/**
 * Moves nodes and flips edges to make the smallest inscribed circle, which sets the time step, large.
 * Low powers even out the whole mesh; high powers then work on its worst cells.
 */
export function relaxTriangles(mesh: Triangulation): void {
  const sums = new Float64Array((SUMS * mesh.points.length) / 2);
  const surplus = countSurplus(mesh);
  for (const { squarings, rounds, sweeps, bias } of STAGES) {
    for (let sweep = 0; sweep < rounds * sweeps; sweep++) {
      if (sweep % sweeps === 0) flipEdges(mesh, surplus, bias);
      sumDerivatives(mesh, squarings, sums);
      moveNodes(mesh, sums);
    }
  }
}

function sumDerivatives({ points, corners }: Triangulation, squarings: number, sums: Float64Array): void {
  const power = 2 ** squarings;
  sums.fill(0);
  const add = (
    node: number,
    weight: number,
    x: number,
    y: number,
    stiffness: number,
    thinness: number,
  ): void => {
    const at = SUMS * node;
    sums[at] += weight * x;
    sums[at + 1] += weight * y;
    sums[at + 2] += weight * (power * x * x + stiffness);
    sums[at + 3] += weight * power * x * y;
    sums[at + 4] += weight * (power * y * y + stiffness);
    sums[at + 5] = Math.max(sums[at + 5], thinness);
  };
  for (let first = 0; first < corners.length; first += 3) {
    const a = corners[first];
    const b = corners[first + 1];
    const c = corners[first + 2];
    const abX = points[2 * b] - points[2 * a];
    const abY = points[2 * b + 1] - points[2 * a + 1];
    const bcX = points[2 * c] - points[2 * b];
    const bcY = points[2 * c + 1] - points[2 * b + 1];
    const caX = -abX - bcX;
    const caY = -abY - bcY;
    const ab = Math.sqrt(abX * abX + abY * abY);
    const bc = Math.sqrt(bcX * bcX + bcY * bcY);
    const ca = Math.sqrt(caX * caX + caY * caY);
    const perimeter = ab + bc + ca;
    const overArea = 1 / (abX * bcY - abY * bcX);
    const thinness = 0.5 * perimeter * overArea;
    let weight = thinness;
    for (let squaring = 0; squaring < squarings; squaring++) weight *= weight;
    const common = 1 / (ab * bc * ca * perimeter);
    const overAb = common * bc * ca;
    const overBc = common * ca * ab;
    const overCa = common * ab * bc;
    const stiffness = overArea;
    // The gradient of log(area / perimeter) at each corner.
    add(
      a,
      weight,
      abX * overAb - caX * overCa - bcY * overArea,
      abY * overAb - caY * overCa + bcX * overArea,
      stiffness,
      thinness,
    );
    add(
      b,
      weight,
      bcX * overBc - abX * overAb - caY * overArea,
      bcY * overBc - abY * overAb + caX * overArea,
      stiffness,
      thinness,
    );
    add(
      c,
      weight,
      caX * overCa - bcX * overBc - abY * overArea,
      caY * overCa - bcY * overBc + abX * overArea,
      stiffness,
      thinness,
    );
  }
}

/** A Newton step for each free node, as if the others stood still. */
function moveNodes({ points, fixedCount }: Triangulation, sums: Float64Array): void {
  for (let node = fixedCount; node < points.length / 2; node++) {
    const at = SUMS * node;
    const overDeterminant = 1 / (sums[at + 2] * sums[at + 4] - sums[at + 3] * sums[at + 3]);
    const x = (sums[at + 4] * sums[at] - sums[at + 3] * sums[at + 1]) * overDeterminant;
    const y = (sums[at + 2] * sums[at + 1] - sums[at + 3] * sums[at]) * overDeterminant;
    const scale = Math.min(1, STEP_LIMIT / (sums[at + 5] * Math.sqrt(x * x + y * y)));
    points[2 * node] += scale * x;
    points[2 * node + 1] += scale * y;
  }
}
