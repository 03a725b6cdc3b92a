import { createDomain, type Domain } from "../engine/domain.ts";
import type { Engine } from "../engine/engine.ts";
import { usualHaloDepth } from "../engine/ghosts/periodic.ts";
import type { HaloMask } from "../engine/layout/operator-blocks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { sharedArray } from "../mesh/shared-array.ts";
import { hilbertOrder } from "../mesh/topology/hilbert.ts";
import type { Problem } from "../scheme/problem.ts";

/**
 * `core` lies so far from other ranks that it needs no ghosts, and hides the exchange of their states.
 * `border` touches other ranks, and makes the face values that they need. `rest` hides that exchange.
 */
export const ZONES = { core: 0, border: 1, rest: 2 } as const;

/**
 * Ghosts get a local index up to this many times the usual reach away, and on to this fraction of the owned cells'
 * number, for the long stencils of stretched meshes. One that no stencil uses is small, and never sent.
 */
const GHOST_MARGIN = 1.5;
const GHOST_FRACTION = 0.5;
const FAR = 255;

/** Makes an engine for a domain, and marks in `haloMask` where its stencils leave it. */
export type EngineMaker = (domain: Domain, haloMask: HaloMask) => Promise<Engine>;

export interface Subdomain {
  engine: Engine;
  /** The ghosts that a stencil or a face really uses. */
  usedGhosts: Int32Array;
  /** False in the rare case that a stencil of the core does reach a ghost. */
  isCoreIndependent: boolean;
}

/** For cells on both sides of the rank's cut: 1 beside it, 2 for their neighbours, and so on up to `FAR`. */
function layersFromCut(mesh: Mesh, isOwned: (cell: number) => boolean): Uint8Array {
  const { cellSideStart, sideTwins, sideCells } = mesh;
  const layers = new Uint8Array(mesh.cellCount).fill(FAR);
  const queue = new Int32Array(mesh.cellCount);
  let end = 0;
  const visit = (cell: number, layer: number): void => {
    if (layer >= layers[cell]) return;
    layers[cell] = layer;
    queue[end++] = cell;
  };
  sideTwins.forEach((twin, side) => {
    if (twin >= 0 && isOwned(sideCells[side]) !== isOwned(sideCells[twin])) visit(sideCells[side], 1);
  });
  for (let next = 0; next < end; next++) {
    const cell = queue[next];
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      if (sideTwins[side] >= 0) visit(sideCells[sideTwins[side]], layers[cell] + 1);
    }
  }
  return layers;
}

/** The layer of the cell that has `count` of these cells nearer to the cut. */
function layerAfter(cells: Int32Array, layers: Uint8Array, count: number): number {
  const sorted = new Uint8Array(cells.length).map((_, i) => layers[cells[i]]).sort();
  return sorted[Math.min(Math.floor(count), cells.length - 1)];
}

/** Each exchange gets about half of the work to hide behind, if the core can be that large. */
function splitIntoZones(owned: Int32Array, layers: Uint8Array, haloDepth: number): Int32Array[] {
  const lastOutsideCore = Math.max(haloDepth, layerAfter(owned, layers, owned.length / 2) - 1);
  const zoneOf = (layer: number): number =>
    layer === 1 ? ZONES.border : layer > lastOutsideCore ? ZONES.core : ZONES.rest;
  return Object.values(ZONES).map((zone) => keep(owned, (cell) => zoneOf(layers[cell]) === zone));
}

function keep(cells: Int32Array, isKept: (cell: number) => boolean): Int32Array {
  // A typed array's own filter gathers into a plain array first, which costs far more for a whole mesh.
  const kept = new Int32Array(cells.length);
  let count = 0;
  for (const cell of cells) if (isKept(cell)) kept[count++] = cell;
  return kept.slice(0, count);
}

/**
 * Builds one rank's engine. Only the fit itself knows a stencil's members, so the domain takes ample ghosts
 * and the builder reports those that it used. Should one lie farther still, the engine is built again.
 */
export async function buildSubdomain(
  problem: Problem,
  isOwned: (cell: number) => boolean,
  makeEngine: EngineMaker,
  haloDepth = usualHaloDepth(problem),
): Promise<Subdomain> {
  const { mesh } = problem;
  const layers = layersFromCut(mesh, isOwned);
  const order = hilbertOrder(mesh);
  const owned = keep(order, isOwned);
  const foreign = keep(order, (cell) => !isOwned(cell));
  const zones = splitIntoZones(owned, layers, haloDepth);
  const marks = sharedArray(Uint8Array, mesh.cellCount);
  const lastLayer = Math.max(
    GHOST_MARGIN * haloDepth,
    layerAfter(foreign, layers, GHOST_FRACTION * owned.length) - 1,
  );
  let ghosts = keep(foreign, (cell) => layers[cell] <= lastLayer);
  for (let isSecondTry = false; ; isSecondTry = true) {
    const domain = createDomain(mesh, zones, ghosts);
    const engine = await makeEngine(domain, { marks });
    const usedGhosts = keep(foreign, (cell) => marks[cell] === 1 || layers[cell] === 1);
    const missing = usedGhosts.find((cell) => domain.localIndices[cell] < 0);
    if (missing === undefined) {
      return { engine, usedGhosts, isCoreIndependent: zones[ZONES.core].every((cell) => marks[cell] === 0) };
    }
    await engine.dispose();
    if (isSecondTry) throw new Error(`A stencil reaches cell ${missing}, which is not among the ghosts.`);
    ghosts = usedGhosts;
  }
}
