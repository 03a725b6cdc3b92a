import { insphere, orient3d } from "robust-predicates";
import { Tetrahedralization } from "./tetrahedralization.ts";

const CELLS_PER_POINT = 7;

/**
 * The Delaunay tetrahedra of points that lie within `lengths` of the origin, by Bowyer and Watson's method.
 * The predicates are exact and a tie goes against the later point of `order`. So two flat sides of the
 * hull get the same triangles if they have the same points, in the same order.
 */
export function delaunayTetrahedra(
  points: Float64Array,
  order: Iterable<number>,
  lengths: number[],
): Tetrahedralization {
  const count = points.length / 3;
  // The enclosing tetrahedron is so far away that no sphere through its corners dents the hull.
  const far = (1000 * Math.max(...lengths) ** 2) / Math.min(...lengths);
  const framed = new Float64Array(points.length + 12);
  framed.set(points);
  framed.set(
    [-far, -far, -far, 3 * far, -far, -far, -far, 3 * far, -far, -far, -far, 3 * far],
    points.length,
  );
  const mesh = new Tetrahedralization(CELLS_PER_POINT * count);
  let cell = mesh.replace([], [count, count + 1, count + 2, count + 3]);
  for (const point of order) cell = insert(mesh, framed, point, locate(mesh, framed, point, cell));
  const outside = new Set<number>();
  for (let side = 0; side < 4 * mesh.slotCount; side++) {
    if (mesh.corners[side] >= count && mesh.corners[side & ~3] >= 0) outside.add(side >> 2);
  }
  mesh.replace([...outside], []);
  return mesh;
}

/** 0 to `count` - 1, in ever finer passes. Inserting neighbours in one pass would open large cavities. */
export function coarseToFine(count: number): number[] {
  const order = count > 0 ? [0] : [];
  for (let stride = 8 ** 9; stride >= 1; stride /= 8) {
    for (let index = stride; index < count; index += stride)
      if (index % (8 * stride) !== 0) order.push(index);
  }
  return order;
}

/** Walks from `start` to the cell that holds the point. */
function locate(mesh: Tetrahedralization, points: Float64Array, point: number, start: number): number {
  const p = 3 * point;
  let cell = start;
  for (let corner = 0; corner < 4; corner++) {
    const side = 4 * cell + corner;
    const a = 3 * mesh.faceNode(side, 0);
    const b = 3 * mesh.faceNode(side, 1);
    const c = 3 * mesh.faceNode(side, 2);
    // biome-ignore format: two points per row
    const beyond = orient3d(
      points[a], points[a + 1], points[a + 2], points[b], points[b + 1], points[b + 2],
      points[c], points[c + 1], points[c + 2], points[p], points[p + 1], points[p + 2],
    ) > 0;
    if (beyond) {
      cell = mesh.twins[side] >> 2;
      corner = -1;
    }
  }
  return cell;
}

/** Replaces the cells whose spheres hold the point by a star round it. */
function insert(mesh: Tetrahedralization, points: Float64Array, point: number, host: number): number {
  const cavity = [host];
  const star: number[] = [];
  for (const cell of cavity) {
    for (let side = 4 * cell; side < 4 * cell + 4; side++) {
      const neighbour = mesh.twins[side] >> 2;
      if (cavity.includes(neighbour)) continue;
      if (neighbour >= 0 && sphereHolds(mesh.corners, points, neighbour, point)) cavity.push(neighbour);
      else star.push(mesh.faceNode(side, 0), mesh.faceNode(side, 1), mesh.faceNode(side, 2), point);
    }
  }
  return mesh.replace(cavity, star);
}

function sphereHolds(corners: Int32Array, points: Float64Array, cell: number, point: number): boolean {
  const a = 3 * corners[4 * cell];
  const b = 3 * corners[4 * cell + 1];
  const c = 3 * corners[4 * cell + 2];
  const d = 3 * corners[4 * cell + 3];
  const p = 3 * point;
  // biome-ignore format: two points per row
  return insphere(
    points[a], points[a + 1], points[a + 2], points[b], points[b + 1], points[b + 2],
    points[c], points[c + 1], points[c + 2], points[d], points[d + 1], points[d + 2],
    points[p], points[p + 1], points[p + 2],
  ) > 0;
}
