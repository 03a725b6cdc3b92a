import { type Ball, ballBounds, ballContains } from "./ball.ts";
import { axisBreaks, type Box, boxContains, divideAxis, growBox, segmentCount, sideName } from "./box.ts";
import type { BoxRegion } from "./spec.ts";

/** The boundary of a 2D region, cut into edges. */
export interface Outline {
  nodes: number[];
  /** The node pairs of each group's edges. */
  edges: Map<string, number[]>;
  bounds: Box;
  /** Tests whether a point is inside, and at least `margin` from the boundary. */
  interior(margin: number): (point: number[]) => boolean;
}

export function discEdgeCount(radius: number, h: number): number {
  return segmentCount(2 * Math.PI * radius, h);
}

export function discOutline(disc: Ball, h: number): Outline {
  const { center, radius } = disc;
  const count = discEdgeCount(radius, h);
  const nodes: number[] = [];
  const edges: number[] = [];
  for (let node = 0; node < count; node++) {
    const angle = (2 * Math.PI * node) / count;
    nodes.push(center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle));
    edges.push(node, (node + 1) % count);
  }
  return {
    nodes,
    edges: new Map([["outer", edges]]),
    bounds: ballBounds(disc),
    interior: (margin) => (point) => ballContains({ center, radius: radius - margin }, point),
  };
}

/** A straight piece of boundary: coordinate `axis` is `level`, and the other runs over `range`. */
interface Stretch {
  name: string;
  axis: number;
  level: number;
  range: readonly number[];
}

export function boxStretches({ box, cutout }: BoxRegion): Stretch[] {
  const stretches: Stretch[] = [];
  for (const axis of [0, 1]) {
    const touches = (end: number): boolean => cutout?.[axis][end] === box[axis][end];
    const cut = cutout?.[1 - axis] ?? [];
    for (const end of [0, 1]) {
      const breaks = axisBreaks(box[1 - axis], touches(end) ? cut : []);
      for (let piece = 0; piece + 1 < breaks.length; piece++) {
        if (touches(end) && breaks[piece] === cut[0]) continue;
        const range = breaks.slice(piece, piece + 2);
        stretches.push({ name: sideName(axis, end), axis, level: box[axis][end], range });
      }
      if (cutout && !touches(end))
        stretches.push({ name: "cutout", axis, level: cutout[axis][end], range: cut });
    }
  }
  return stretches;
}

export function boxOutline(region: BoxRegion, h: number): Outline {
  const nodes: number[] = [];
  const edges = new Map<string, number[]>();
  const numbers = new Map<string, number>();
  const nodeAt = (point: number[]): number => {
    const key = point.join();
    const node = numbers.get(key) ?? nodes.push(...point) / 2 - 1;
    numbers.set(key, node);
    return node;
  };
  for (const { name, axis, level, range } of boxStretches(region)) {
    const chain = divideAxis(range, h).map((tick) => nodeAt(axis === 0 ? [level, tick] : [tick, level]));
    const pairs = chain.slice(1).flatMap((node, index) => [chain[index], node]);
    edges.set(name, (edges.get(name) ?? []).concat(pairs));
  }
  const interior = (margin: number): ((point: number[]) => boolean) => {
    const inner = growBox(region.box, -margin);
    const hole = region.cutout && growBox(region.cutout, margin);
    return (point) => boxContains(inner, point) && !(hole && boxContains(hole, point));
  };
  return { nodes, edges, bounds: region.box, interior };
}
