// The best-first walk through faces that finds a cell's stencils. `Neighbourhood` drives it, and reads its arrays.
import { CORNERS } from "./least-squares";
import { at, get, getWord, put, putWord } from "./vectors";

/** Asks the host to load a cell's neighbours into the cache. */
declare function loadNeighbours(slot: i32): void;
/** Asks the host for the unfolded offset of an entry that lies beyond a side of the entry `from`. */
declare function unfold(entry: i32, from: i32, side: i32): void;

/** Enough for WENO7 on hexahedra, which takes up to 2,490 cells. */
export const MAX_ENTRIES: i32 = 15000;
export const MAX_CACHED: i32 = 8192 + MAX_ENTRIES;
/** Distances within this factor go by the order of the walk, so that rounding does not part congruent cells. */
const SAME: f64 = 1 + 1e-7;
/** A centre on the edge of two cones, as on a Cartesian diagonal, belongs to both. */
const CONE_TOLERANCE: f64 = 1e-6;

// The cells that recent walks have met, by slot. `CellCache` writes them.
/** Five numbers a cell: the centroid, the volume and the diameter. Then twelve for a simplex's corners. */
export const CACHED_GEOMETRY = memory.data(8 * 17 * MAX_CACHED, 16);
/** Sixteen words a cell: see the offsets below. */
export const CACHED_TOPOLOGY = memory.data(4 * 16 * MAX_CACHED, 64);
const MESH_CELL = 0;
/** Zero until the neighbours are loaded. */
const FACE_COUNT = 1;
const FIRST_SIDE = 2;
const IS_SIMPLEX = 3;
/** For each face, 256 times the neighbour's slot plus its row of `PERIODS`; or -1. */
const NEIGHBOURS = 4;
/** The cell's latest entry. A stale one shows by `SLOTS` not pointing back. */
const LATEST_ENTRY = 10;

// The caller fills these. Vectors have three components in either dimension.
export const PERIODS = memory.data(8 * 3 * 256, 16);
export const METRIC = memory.data(8 * 9, 16);
/** The map to reference space, 3 × 3 by rows, and then its origin. */
export const FRAME = memory.data(8 * 12, 16);
/** The inward unit normals of the cones' walls, and the number of walls of each cone. */
export const CONE_NORMALS = memory.data(8 * 3 * 24, 16);
export const CONE_WALLS = memory.data(4 * 6, 16);

// By entry, as in `Neighbourhood`.
export const CELLS = memory.data(4 * MAX_ENTRIES, 16);
export const SHIFTS = memory.data(8 * 3 * MAX_ENTRIES, 16);
export const OFFSETS = memory.data(8 * 3 * MAX_ENTRIES, 16);
export const DISTANCES = memory.data(8 * MAX_ENTRIES, 16);
/** The side through which the entry was met, and the earlier entry of the same cell or -1. */
export const ENTRY_SIDES = memory.data(4 * MAX_ENTRIES, 16);
export const EARLIER_ENTRIES = memory.data(4 * MAX_ENTRIES, 16);
/** The entries taken: nearest first, and in the order of the walk. */
export const TAKEN = memory.data(4 * MAX_ENTRIES, 16);
export const VISITED = memory.data(4 * MAX_ENTRIES, 16);
/** `STENCIL_ROOM` entries for each stencil, and how many each has. */
export const STENCIL_ROOM: i32 = 176;
export const STENCIL_ENTRIES = memory.data(4 * 7 * STENCIL_ROOM, 16);
export const STENCIL_COUNTS = memory.data(4 * 7, 16);

const SLOTS = memory.data(4 * MAX_ENTRIES, 16);
const CONE_BITS = memory.data(4 * MAX_ENTRIES, 16);
const HEAP = memory.data(4 * MAX_ENTRIES, 16);
const HEAP_KEYS = memory.data(8 * MAX_ENTRIES, 16);

let entryCount: i32 = 0;
let takenCount: i32 = 0;
let heapSize: i32 = 0;
let maxTaken: i32 = 0;
let grading: f64 = 0;
let isLogical = false;

function topology(slot: i32): usize {
  return CACHED_TOPOLOGY + <usize>(slot << 6);
}

function geometry(slot: i32): usize {
  return at(CACHED_GEOMETRY, 17 * slot);
}

export function startWalk(slot: i32, maxVisited: i32, volumePower: f64, unfolds: bool): void {
  maxTaken = maxVisited;
  grading = volumePower;
  isLogical = unfolds;
  putWord(SLOTS, 0, slot);
  putWord(CELLS, 0, getWord(topology(slot), MESH_CELL));
  putWord(topology(slot), LATEST_ENTRY, 0);
  putWord(EARLIER_ENTRIES, 0, -1);
  entryCount = 1;
  takenCount = 0;
  heapSize = 0;
  meetNeighbours(0);
}

/** Takes the nearest entries until there are `count`, or the next lies beyond `radius`. Returns how many there are. */
export function takeNearest(count: i32, radius: f64): i32 {
  while (takenCount < count && canTake() && get(HEAP_KEYS, 0) <= radius) takeNext();
  return takenCount;
}

function canTake(): bool {
  return takenCount < maxTaken && heapSize > 0;
}

function takeNext(): i32 {
  const entry = popNearest();
  const bound = SAME * get(DISTANCES, entry);
  putWord(VISITED, takenCount, entry);
  let index = takenCount++;
  for (; index > 0 && get(DISTANCES, getWord(TAKEN, index - 1)) > bound; index--)
    putWord(TAKEN, index, getWord(TAKEN, index - 1));
  putWord(TAKEN, index, entry);
  meetNeighbours(entry);
  return entry;
}

function meetNeighbours(from: i32): void {
  const slot = getWord(SLOTS, from);
  const cell = topology(slot);
  if (getWord(cell, FACE_COUNT) === 0) loadNeighbours(slot);
  for (let face = 0, faces = getWord(cell, FACE_COUNT); face < faces; face++) {
    const link = getWord(cell, NEIGHBOURS + face);
    if (link >= 0) inline.always(meet(link >> 8, from, link & 255, getWord(cell, FIRST_SIDE) + face));
  }
}

/** Makes an entry of a cell, unless it has one with the same periodic shift. */
function meet(slot: i32, from: i32, period: i32, side: i32): void {
  const entry = entryCount;
  const x = get(SHIFTS, 3 * from) + get(PERIODS, 3 * period);
  const y = get(SHIFTS, 3 * from + 1) + get(PERIODS, 3 * period + 1);
  const z = get(SHIFTS, 3 * from + 2) + get(PERIODS, 3 * period + 2);
  const own = geometry(slot);
  const latest = getWord(topology(slot), LATEST_ENTRY);
  const earlier = latest < entry && getWord(SLOTS, latest) === slot ? latest : -1;
  for (let other = earlier; other >= 0; other = getWord(EARLIER_ENTRIES, other)) {
    const shift = at(SHIFTS, 3 * other);
    if (abs(get(shift, 0) - x) + abs(get(shift, 1) - y) + abs(get(shift, 2) - z) < 0.1 * get(own, 4)) return;
  }
  entryCount++;
  putWord(topology(slot), LATEST_ENTRY, entry);
  putWord(SLOTS, entry, slot);
  putWord(CELLS, entry, getWord(topology(slot), MESH_CELL));
  putWord(EARLIER_ENTRIES, entry, earlier);
  putWord(ENTRY_SIDES, entry, side);
  put(SHIFTS, 3 * entry, x);
  put(SHIFTS, 3 * entry + 1, y);
  put(SHIFTS, 3 * entry + 2, z);
  const first = geometry(getWord(SLOTS, 0));
  const offset = at(OFFSETS, 3 * entry);
  if (isLogical) unfold(entry, from, side);
  else {
    put(offset, 0, get(own, 0) - get(first, 0) + x);
    put(offset, 1, get(own, 1) - get(first, 1) + y);
    put(offset, 2, get(own, 2) - get(first, 2) + z);
  }
  const u = inline.always(dot3(METRIC, offset));
  const v = inline.always(dot3(at(METRIC, 3), offset));
  const w = inline.always(dot3(at(METRIC, 6), offset));
  let distance = u * u + v * v + w * w;
  if (grading > 0) distance *= (get(first, 3) / get(own, 3)) ** grading;
  put(DISTANCES, entry, distance);
  let index = heapSize++;
  for (; index > 0 && get(HEAP_KEYS, (index - 1) >> 1) > SAME * distance; index = (index - 1) >> 1)
    inline.always(moveInHeap(index, (index - 1) >> 1));
  putWord(HEAP, index, entry);
  put(HEAP_KEYS, index, distance);
}

function dot3(a: usize, b: usize): f64 {
  return get(a, 0) * get(b, 0) + get(a, 1) * get(b, 1) + get(a, 2) * get(b, 2);
}

function moveInHeap(to: i32, from: i32): void {
  putWord(HEAP, to, getWord(HEAP, from));
  put(HEAP_KEYS, to, get(HEAP_KEYS, from));
}

function popNearest(): i32 {
  const nearest = getWord(HEAP, 0);
  const size = --heapSize;
  const key = get(HEAP_KEYS, size);
  let index = 0;
  for (let child = 1; child < size; child = 2 * index + 1) {
    child += i32(child + 1 < size) & i32(SAME * get(HEAP_KEYS, child + 1) < get(HEAP_KEYS, child));
    if (SAME * get(HEAP_KEYS, child) >= key) break;
    inline.always(moveInHeap(index, child));
    index = child;
  }
  moveInHeap(index, size);
  return nearest;
}

/** Notes which cones hold an entry, and counts it in each. */
function sortIntoCones(entry: i32, faceCount: i32): void {
  const offset = at(OFFSETS, 3 * entry);
  const slack = -CONE_TOLERANCE * (abs(get(offset, 0)) + abs(get(offset, 1)) + abs(get(offset, 2)));
  let bits = 0;
  for (let face = 0, normal = CONE_NORMALS; face < faceCount; face++) {
    let inside = 1;
    for (let wall = getWord(CONE_WALLS, face); wall > 0; wall--, normal = at(normal, 3))
      inside &= i32(inline.always(dot3(normal, offset)) >= slack);
    bits |= inside << face;
    putWord(STENCIL_COUNTS, face + 1, getWord(STENCIL_COUNTS, face + 1) + inside);
  }
  putWord(CONE_BITS, entry, bits);
}

function conesAreFull(faceCount: i32, members: i32): bool {
  for (let face = 1; face <= faceCount; face++) if (getWord(STENCIL_COUNTS, face) < members) return false;
  return true;
}

/**
 * Walks on until each cone holds `members`, and then to `overshoot` times that distance. Lists the nearest
 * `members` + 1 of each cone as stencils 1 on, and returns how many entries are taken.
 */
export function fillCones(faceCount: i32, members: i32, overshoot: f64): i32 {
  for (let face = 1; face <= faceCount; face++) putWord(STENCIL_COUNTS, face, 0);
  for (let i = 0; i < takenCount; i++) sortIntoCones(getWord(TAKEN, i), faceCount);
  while (!conesAreFull(faceCount, members) && canTake()) sortIntoCones(takeNext(), faceCount);
  const radius = takenCount > 0 ? overshoot * get(DISTANCES, getWord(TAKEN, takenCount - 1)) : 0;
  while (canTake() && get(HEAP_KEYS, 0) <= radius) sortIntoCones(takeNext(), faceCount);
  for (let face = 0; face < faceCount; face++) {
    let count = 0;
    for (let i = 0; i < takenCount && count <= members; i++) {
      putWord(STENCIL_ENTRIES, (face + 1) * STENCIL_ROOM + count, getWord(TAKEN, i));
      count += (getWord(CONE_BITS, getWord(TAKEN, i)) >> face) & 1;
    }
    putWord(STENCIL_COUNTS, face + 1, count);
  }
  return takenCount;
}

/** Fills the rows of `CORNERS` of those `entries` that are simplices, in reference space. Returns their number. */
export function mapSimplices(entries: usize, count: i32, dimension: i32, height: i32): i32 {
  let simplices = 0;
  for (let row = 0; row < count; row++) {
    const entry = getWord(entries, row);
    if (getWord(topology(getWord(SLOTS, entry)), IS_SIMPLEX) === 0) continue;
    simplices++;
    let corner = at(geometry(getWord(SLOTS, entry)), 5);
    for (let column = 0; column <= dimension * dimension; column += dimension, corner = at(corner, 3)) {
      const x = get(corner, 0) - get(FRAME, 9) + get(SHIFTS, 3 * entry);
      const y = get(corner, 1) - get(FRAME, 10) + get(SHIFTS, 3 * entry + 1);
      const z = get(corner, 2) - get(FRAME, 11) + get(SHIFTS, 3 * entry + 2);
      const out = at(CORNERS, column * height + row);
      put(out, 0, get(FRAME, 0) * x + get(FRAME, 1) * y + get(FRAME, 2) * z);
      put(out, height, get(FRAME, 3) * x + get(FRAME, 4) * y + get(FRAME, 5) * z);
      if (dimension === 3) put(out, 2 * height, get(FRAME, 6) * x + get(FRAME, 7) * y + get(FRAME, 8) * z);
    }
  }
  return simplices;
}
