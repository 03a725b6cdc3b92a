/** Six times the volume, in units of h³, below which a tetrahedron counts as flat. */
const FLAT = 1e-13;

/**
 * One over a tetrahedron's inscribed diameter, or Infinity if it is flat or inverted. The gradient of each
 * corner's barycentric coordinate, then its length, are left in `gradients`; the lengths add up to 1 / inradius.
 */
export function tetThinness(
  points: Float64Array,
  corners: ArrayLike<number>,
  first: number,
  gradients: Float64Array,
): number {
  const a = 3 * corners[first];
  const b = 3 * corners[first + 1];
  const c = 3 * corners[first + 2];
  const d = 3 * corners[first + 3];
  const bX = points[b] - points[a];
  const bY = points[b + 1] - points[a + 1];
  const bZ = points[b + 2] - points[a + 2];
  const cX = points[c] - points[a];
  const cY = points[c + 1] - points[a + 1];
  const cZ = points[c + 2] - points[a + 2];
  const dX = points[d] - points[a];
  const dY = points[d + 1] - points[a + 1];
  const dZ = points[d + 2] - points[a + 2];
  const determinant = bX * (cY * dZ - cZ * dY) + bY * (cZ * dX - cX * dZ) + bZ * (cX * dY - cY * dX);
  if (determinant < FLAT) return Infinity;
  const scale = 1 / determinant;
  gradients[4] = scale * (cY * dZ - cZ * dY);
  gradients[5] = scale * (cZ * dX - cX * dZ);
  gradients[6] = scale * (cX * dY - cY * dX);
  gradients[8] = scale * (dY * bZ - dZ * bY);
  gradients[9] = scale * (dZ * bX - dX * bZ);
  gradients[10] = scale * (dX * bY - dY * bX);
  gradients[12] = scale * (bY * cZ - bZ * cY);
  gradients[13] = scale * (bZ * cX - bX * cZ);
  gradients[14] = scale * (bX * cY - bY * cX);
  for (let axis = 0; axis < 3; axis++)
    gradients[axis] = -gradients[4 + axis] - gradients[8 + axis] - gradients[12 + axis];
  let total = 0;
  for (let at = 0; at < 16; at += 4) {
    const x = gradients[at];
    const y = gradients[at + 1];
    const z = gradients[at + 2];
    gradients[at + 3] = Math.sqrt(x * x + y * y + z * z);
    total += gradients[at + 3];
  }
  return total / 2;
}
