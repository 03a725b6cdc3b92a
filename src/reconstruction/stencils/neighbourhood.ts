import type { Mesh } from "../../mesh/mesh.ts";
import { floatsAt, integersAt, isWalker, routines, setWalker, type Walker } from "../routines.ts";
import { CellCache } from "./cell-cache.ts";
import { LogicalCoordinates } from "./logical-coordinates.ts";
import type { TraversalTree } from "./traversal-tree.ts";

const METRIC = floatsAt("METRIC");
const VISITED = integersAt("VISITED");
const ENTRY_SIDES = integersAt("ENTRY_SIDES");
const EARLIER_ENTRIES = integersAt("EARLIER_ENTRIES");

/**
 * Walks outward from a cell through faces, nearest centre first, so that it never crosses a body.
 * Each cell that it meets is an *entry*; across periodic sides one cell may be several entries.
 * The arrays are the thread's, and last until its next walk.
 */
export class Neighbourhood implements Walker {
  readonly cells = integersAt("CELLS");
  /** Three per entry: the periodic shift, and the shifted centre less the first cell's, or its unfolded twin. */
  readonly shifts = floatsAt("SHIFTS");
  readonly offsets = floatsAt("OFFSETS");
  /** Squared, in the metric given to `start`. */
  readonly distances = floatsAt("DISTANCES");
  /** The entries taken so far, nearest first, without the first cell. */
  readonly taken = integersAt("TAKEN");
  takenCount = 0;
  /** If set, it hears of each cell that a walk takes. */
  tree: TraversalTree | undefined;
  /** Unless zero, squared distances are divided by the ratio of volumes to this power, and so count cells. */
  grading = 0;
  private readonly mesh: Mesh;
  private readonly maxVisited: number;
  private readonly cache: CellCache;
  private readonly logical: LogicalCoordinates;

  constructor(mesh: Mesh, maxVisited: number) {
    this.mesh = mesh;
    this.maxVisited = maxVisited;
    this.cache = new CellCache(mesh);
    this.logical = new LogicalCoordinates(mesh, 6 * (maxVisited + 2));
  }

  /** Distance is the length of `metric` (3 × 3, by rows) times the offset. With the cell's map from reference space, the walk unfolds. */
  start(cell: number, metric: Float64Array, toPhysical?: Float64Array): void {
    if (!isWalker(this)) {
      setWalker(this);
      this.cache.clear();
    }
    for (let i = 0; i < 9; i++) METRIC[i] = metric[i];
    if (toPhysical) this.logical.maps.set(toPhysical);
    this.takenCount = 0;
    routines.startWalk(this.cache.open(cell), this.maxVisited, this.grading, toPhysical ? 1 : 0);
  }

  /** Takes entries until there are `count`, or the next lies beyond the squared distance `radius`. */
  take(count: number, radius = Infinity): void {
    this.noteTaken(routines.takeNearest(Math.ceil(count), radius));
  }

  /** Needs `placeCones`. It leaves the entries of each directional stencil, and one more. */
  fillCones(faceCount: number, members: number, overshoot: number): void {
    this.noteTaken(routines.fillCones(faceCount, members, overshoot));
  }

  loadNeighbours(slot: number): void {
    this.cache.loadNeighbours(slot);
  }

  unfold(entry: number, from: number, side: number): void {
    this.logical.place(entry, from, side, this.offsets);
  }

  private noteTaken(count: number): void {
    const { tree, mesh } = this;
    for (let i = this.takenCount; tree && i < count; i++) {
      const entry = VISITED[i];
      const from = mesh.sideCells[ENTRY_SIDES[entry]];
      tree.add(this.cells[entry], from, ENTRY_SIDES[entry] - mesh.cellSideStart[from]);
      if (EARLIER_ENTRIES[entry] >= 0) tree.isWrapped = true;
    }
    this.takenCount = count;
  }
}
