import { InputError } from "../../common/errors.ts";
import { curveBoundary } from "../curves/curve-boundary.ts";
import { MAX_CELLS } from "../limits.ts";
import type { RawMesh } from "../mesh.ts";
import type { Dimension } from "../shapes.ts";
import { type Ball, ontoBall } from "./ball.ts";
import { boxLengths, divideAxis, segmentCount } from "./box.ts";
import { cartesianMesh, countCartesianCells } from "./cartesian.ts";
import { boxOutline, discOutline } from "./outline.ts";
import { extrudeTriangles } from "./prisms.ts";
import { type Random, seededRandom } from "./random.ts";
import {
  type BoxRegion,
  checkBall,
  checkBox,
  checkPositive,
  MESH_KINDS,
  MESH_PATTERNS,
  type MeshKind,
  type MeshSpec,
} from "./spec.ts";
import { ballTets, boxTets, countBallTets, countBoxTets, withoutCutout } from "./tets/index.ts";
import { tiledMesh } from "./tiled/index.ts";
import { countBoxTriangles, countDiscTriangles, triangleMesh } from "./triangles/index.ts";
import { MIXED_CELLS_PER_TRIANGLE, pairTriangles } from "./triangles/mixed.ts";

export type { MeshSpec } from "./spec.ts";

interface Mesher<Region> {
  count(region: Region, h: number): number;
  build(region: Region, h: number, random: Random): RawMesh;
}

const BOX_TRIANGLES: Mesher<BoxRegion> = {
  count: countBoxTriangles,
  build: (region, h, random) => triangleMesh(boxOutline(region, h), h, random),
};
const DISC_TRIANGLES: Mesher<Ball> = {
  count: countDiscTriangles,
  build: (disc, h, random) => triangleMesh(discOutline(disc, h), h, random),
};
const CARTESIAN: Mesher<BoxRegion> = { count: countCartesianCells, build: cartesianMesh };
const TILED_TRIANGLES: Mesher<BoxRegion> = { count: countBoxTriangles, build: tiledMesh };

interface Kind {
  dimension: Dimension;
  box: Mesher<BoxRegion>;
  /** A Cartesian grid is made of copies as it is. */
  tiled: Mesher<BoxRegion>;
  ball?: Mesher<Ball>;
}

const KINDS: Record<MeshKind, Kind> = {
  triangles: { dimension: 2, box: BOX_TRIANGLES, tiled: TILED_TRIANGLES, ball: DISC_TRIANGLES },
  quads: { dimension: 2, box: CARTESIAN, tiled: CARTESIAN },
  mixed: {
    dimension: 2,
    box: paired(BOX_TRIANGLES),
    tiled: {
      ...paired(TILED_TRIANGLES),
      build: (region, h, random) => tiledMesh(region, h, random, pairTriangles),
    },
    ball: paired(DISC_TRIANGLES),
  },
  tets: {
    dimension: 3,
    box: { count: countBoxTets, build: boxTets },
    tiled: { count: countBoxTets, build: (region, h, random) => tiledMesh(withoutCutout(region), h, random) },
    ball: { count: countBallTets, build: ballTets },
  },
  hexes: { dimension: 3, box: CARTESIAN, tiled: CARTESIAN },
  prisms: { dimension: 3, box: extruded(BOX_TRIANGLES), tiled: extruded(TILED_TRIANGLES) },
};

/** The mesh that `spec` describes. The same spec always gives the same mesh. */
export function generateMesh(spec: MeshSpec): RawMesh {
  const { cellCount, build } = plan(spec);
  if (!(cellCount <= MAX_CELLS)) {
    throw new InputError(
      `mesh.h = ${spec.h} would give about ${cellCount.toPrecision(2)} cells, ` +
        `and the limit is ${MAX_CELLS.toLocaleString("en-US")}. Raise mesh.h.`,
    );
  }
  return build();
}

/** About how many cells `generateMesh` would make, found at once. Exact for quads and hexahedra. */
export function estimateCellCount(spec: MeshSpec): number {
  return plan(spec).cellCount;
}

interface Plan {
  cellCount: number;
  build(): RawMesh;
}

function plan(spec: MeshSpec): Plan {
  const { generate, box, ball, h, seed = 1, pattern = "irregular" } = spec;
  if (!MESH_KINDS.includes(generate))
    throw new InputError(`mesh.generate is "${generate}". Choose from ${MESH_KINDS.join(", ")}.`);
  if (!MESH_PATTERNS.includes(pattern))
    throw new InputError(`mesh.pattern is "${pattern}". Choose from ${MESH_PATTERNS.join(", ")}.`);
  const kind = KINDS[generate];
  checkPositive("mesh.h", h);
  if (!Number.isSafeInteger(seed)) throw new InputError(`mesh.seed is ${seed}. Give a whole number.`);
  const planFor = <Region>(mesher: Mesher<Region>, region: Region, longestEdge: number): Plan => ({
    cellCount: mesher.count(region, Math.min(h, longestEdge)),
    build: () => mesher.build(region, Math.min(h, longestEdge), seededRandom(seed)),
  });
  if (box && !ball)
    return planFor(
      pattern === "tiled" ? kind.tiled : kind.box,
      checkBox(spec, box, kind.dimension),
      Math.max(...boxLengths(box)),
    );
  if (box || !ball)
    throw new InputError("mesh.generate needs one region. Give either mesh.box or mesh.ball.");
  if (!kind.ball) {
    const remedy = kind.dimension === 2 ? '"triangles" or "mixed"' : '"tets"';
    throw new InputError(`mesh.generate = "${generate}" cannot fill mesh.ball. Use ${remedy}, or mesh.box.`);
  }
  if (pattern === "tiled") {
    throw new InputError(
      'mesh.pattern = "tiled" cannot fill mesh.ball, since copies of a patch do not follow a curved boundary. ' +
        "Remove mesh.pattern, or use mesh.box.",
    );
  }
  const { cellCount, build } = planFor(kind.ball, checkBall(spec, ball, kind.dimension), ball.radius);
  return { cellCount, build: () => curveBoundary(build(), (point) => ontoBall(ball, point)) };
}

function paired<Region>(triangles: Mesher<Region>): Mesher<Region> {
  return {
    count: (region, h) => Math.ceil(MIXED_CELLS_PER_TRIANGLE * triangles.count(region, h)),
    build: (region, h, random) => pairTriangles(triangles.build(region, h, random)),
  };
}

function extruded(triangles: Mesher<BoxRegion>): Mesher<BoxRegion> {
  return {
    count: (region, h) => triangles.count(footprint(region), h) * segmentCount(boxLengths(region.box)[2], h),
    build: (region, h, random) =>
      extrudeTriangles(triangles.build(footprint(region), h, random), divideAxis(region.box[2], h)),
  };
}

/** What the prisms stand on. */
function footprint({ box, cutout }: BoxRegion): BoxRegion {
  if (cutout && cutout[2].join() !== box[2].join()) {
    throw new InputError(
      'mesh.cutout must span the whole z range of mesh.box for "prisms". Extend it, or use "hexes".',
    );
  }
  return { box: box.slice(0, 2), cutout: cutout?.slice(0, 2) };
}
