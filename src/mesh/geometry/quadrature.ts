/** Points as weights on a cell's or face's corners, `cornerCount` numbers each. */
export interface Rule {
  readonly pointCount: number;
  readonly cornerCount: number;
  readonly cornerWeights: Float64Array;
  readonly weights: Float64Array;
}

/** Gauss–Legendre points and weights on [0, 1], ascending. */
export function gaussLegendre(count: number): { points: number[]; weights: number[] } {
  const points: number[] = [];
  const weights: number[] = [];
  for (let root = 0; root < count; root++) {
    let x = -Math.cos((Math.PI * (root + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 10; iteration++) {
      let [value, previous] = [1, 0];
      for (let n = 1; n <= count; n++) {
        [value, previous] = [((2 * n - 1) * x * value - (n - 1) * previous) / n, value];
      }
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    points.push((1 + x) / 2);
    weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return { points, weights };
}

export function ruleFrom(points: number[][], weights: number[]): Rule {
  return {
    pointCount: points.length,
    cornerCount: points[0].length,
    cornerWeights: Float64Array.from(points.flat()),
    weights: Float64Array.from(weights),
  };
}

/** Each point's weights on the corners. */
export const rowsOf = ({ pointCount, cornerCount, cornerWeights }: Rule): number[][] =>
  Array.from({ length: pointCount }, (_, point) => [
    ...cornerWeights.subarray(point * cornerCount, (point + 1) * cornerCount),
  ]);

/** Writes the rule's points, given the corners' coordinates. */
export function placePoints(
  rule: Rule,
  corners: Float64Array,
  dimension: number,
  points: Float64Array,
): void {
  const { pointCount, cornerCount, cornerWeights } = rule;
  for (let point = 0; point < pointCount; point++) {
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (let corner = 0; corner < cornerCount; corner++) {
        sum += cornerWeights[point * cornerCount + corner] * corners[corner * dimension + axis];
      }
      points[point * dimension + axis] = sum;
    }
  }
}
