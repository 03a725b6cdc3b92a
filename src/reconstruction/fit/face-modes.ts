import { faceRule } from "../../mesh/geometry/face-quadrature.ts";
import type { Rule } from "../../mesh/geometry/quadrature.ts";
import { SHAPES } from "../../mesh/shapes.ts";

/** What of a plan decides its modes. */
interface FacePlan {
  shapeIndex: number;
  sharedBasis: boolean;
  pointsPerFace: number;
  stencils: { degree: number }[];
}

/** Orthonormal in the rule's weights: the values at its points of the products of its coordinates' powers. */
function orthonormalModes(rule: Rule, powers: number[][]): number[][] {
  const { cornerCount, cornerWeights, weights } = rule;
  const inner = (a: number[], b: number[]): number => a.reduce((sum, x, q) => sum + weights[q] * x * b[q], 0);
  const modes: number[][] = [];
  for (const [i, j] of powers) {
    let mode = Array.from({ length: rule.pointCount }, (_, q) => {
      const [, b, c = 0, d = 0] = cornerWeights.subarray(q * cornerCount, (q + 1) * cornerCount);
      return (cornerCount === 4 ? b + c : b) ** i * (c + d) ** j;
    });
    for (const earlier of modes) {
      const projection = inner(mode, earlier);
      mode = mode.map((x, q) => x - projection * earlier[q]);
    }
    const size = Math.sqrt(inner(mode, mode));
    modes.push(mode.map((x) => x / size));
  }
  return modes;
}

/**
 * A gradient along a face is kept as a few *modes*, in place of its value at each Gauss point. A flux is the gradient
 * times something smooth, so leaving out the modes above degree m costs its mean only O(h^(2m + 2)), which need be no
 * less than the gradient's own error. By face, then mode, then point; spare modes and points are zero.
 */
export function faceModes({ shapeIndex, sharedBasis, pointsPerFace, stencils }: FacePlan): number[][][] {
  const { degree } = stencils[0];
  const highest = Math.max(1, Math.floor((degree - 1) / 2));
  const range = Array.from({ length: highest + 1 }, (_, i) => i);
  const byFace = SHAPES[shapeIndex].faces.map(({ length: corners }) => {
    // On a face that is no parallelogram, even a linear function has a product of the two coordinates.
    const isKept = ([i, j]: number[]): boolean =>
      corners === 2 ? j === 0 : i + j <= highest || (corners === 4 && !sharedBasis);
    const powers = range.flatMap((j) => range.map((i) => [i, j]));
    return orthonormalModes(faceRule(corners, degree), powers.filter(isKept));
  });
  const count = Math.max(...byFace.map(({ length }) => length));
  return byFace.map((modes) =>
    Array.from({ length: count }, (_, m) =>
      Array.from({ length: pointsPerFace }, (_, q) => modes[m]?.[q] ?? 0),
    ),
  );
}
