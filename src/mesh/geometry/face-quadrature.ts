import { gaussLegendre, type Rule, ruleFrom } from "./quadrature.ts";

/** A weight, and barycentric coordinates that stand for all their permutations. */
type Orbit = [weight: number, a: number, b: number, c: number];

const twoEqual = (weight: number, a: number): Orbit => [weight, a, a, 1 - 2 * a];
const ROOT_15 = Math.sqrt(15);

/** Symmetric triangle rules with positive weights (Dunavant, 1985), by the degree that they reach. */
const TRIANGLE_RULES: [degree: number, orbits: Orbit[]][] = [
  [2, [twoEqual(1 / 3, 1 / 6)]],
  [4, [twoEqual(0.2233815896780115, 0.4459484909159649), twoEqual(0.1099517436553219, 0.09157621350977074)]],
  [
    5,
    [
      [9 / 40, 1 / 3, 1 / 3, 1 / 3],
      twoEqual((155 + ROOT_15) / 1200, (6 + ROOT_15) / 21),
      twoEqual((155 - ROOT_15) / 1200, (6 - ROOT_15) / 21),
    ],
  ],
  [
    6,
    [
      twoEqual(0.1167862757263794, 0.2492867451709104),
      twoEqual(0.05084490637020682, 0.06308901449150223),
      [0.08285107561837357, 0.05314504984481695, 0.3103524510337844, 0.6365024991213987],
    ],
  ],
];

function triangleRule(degree: number): Rule {
  const orbits = TRIANGLE_RULES.find(([reached]) => reached >= degree)?.[1];
  if (!orbits) throw new RangeError(`No triangle rule of degree ${degree}`);
  const points = new Map<string, [number[], number]>();
  for (const [weight, a, b, c] of orbits) {
    // biome-ignore format: the six permutations
    for (const point of [[a, b, c], [b, c, a], [c, a, b], [b, a, c], [a, c, b], [c, b, a]]) {
      points.set(point.join(), [point, weight]);
    }
  }
  const rows = [...points.values()];
  return ruleFrom(
    rows.map(([point]) => point),
    rows.map(([, weight]) => weight),
  );
}

/**
 * A rule for a face with 2, 3 or 4 corners, exact to `degree`, with weights that sum to one.
 * Every rule has the face's symmetries, so two cells find the same points on the face that they share.
 */
export function faceRule(cornerCount: number, degree: number): Rule {
  if (cornerCount === 3) return triangleRule(degree);
  const { points, weights } = gaussLegendre(Math.ceil((degree + 1) / 2));
  if (cornerCount === 2) {
    return ruleFrom(
      points.map((u) => [1 - u, u]),
      weights,
    );
  }
  return ruleFrom(
    points.flatMap((v) => points.map((u) => [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])),
    weights.flatMap((along) => weights.map((across) => along * across)),
  );
}

/** For each of a side's points, its number as the twin counts. See `Mesh.sideTwinCorners`. */
export function twinPoints(rule: Rule, twinCorner: number): number[] {
  const { pointCount, cornerCount, cornerWeights } = rule;
  const points = Array.from({ length: pointCount }, (_, point) => point);
  const coincide = (point: number, twin: number): boolean =>
    cornerWeights.subarray(point * cornerCount, (point + 1) * cornerCount).every((weight, corner) => {
      const opposite = (twinCorner - corner + cornerCount) % cornerCount;
      return Math.abs(weight - cornerWeights[twin * cornerCount + opposite]) < 1e-12;
    });
  return points.map((point) => points.findIndex((twin) => coincide(point, twin)));
}

/** The rules of a scheme of this order, by a face's count of corners less two. */
export const faceRules = (order: number): ReturnType<typeof faceRule>[] =>
  [2, 3, 4].map((corners) => faceRule(corners, order - 1));
