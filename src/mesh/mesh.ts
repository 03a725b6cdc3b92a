import type { PeriodicTransform } from "./periodic/transform.ts";
import type { Dimension } from "./shapes.ts";

/** Nodes and cells. Cell `c` has the nodes `cellNodes[cellNodeStart[c] .. cellNodeStart[c + 1])`. */
export interface Cells {
  dimension: Dimension;
  /** `dimension` coordinates per node, in the case's units. */
  nodes: Float64Array;
  /** Indices into `SHAPES`. */
  cellShapes: Uint8Array;
  cellNodeStart: Int32Array;
  cellNodes: Int32Array;
}

/** A named set of faces, each given by its nodes in any order. */
export interface FaceGroup {
  name: string;
  faceNodeStart: Int32Array;
  faceNodes: Int32Array;
}

/** A sign that a run would solve another problem than the one meant. A case is refused, unless its entries name the `groups`. */
export interface Doubt {
  text: string;
  groups?: string[];
}

/** What a reader or generator yields. Cells may have either orientation, and groups may be interior. */
export interface RawMesh extends Cells {
  groups: FaceGroup[];
  /** The groups that the file calls an axis of symmetry. */
  axisGroups?: string[];
  /** The edges and faces that are not straight. */
  displacements?: Displacement[];
  /** Things the user should hear, such as a plane's axes renamed. */
  notices: string[];
  doubts?: Doubt[];
}

/**
 * A checked mesh, with positively oriented cells in the file's order. A *side* is one cell's view of a
 * face: face `f` of cell `c`, as `SHAPES` numbers it, is side `cellSideStart[c] + f`.
 * Typed arrays lie on shared memory, so that worker threads read them without a copy.
 */
export interface Mesh extends Cells {
  cellCount: number;
  /** Area in 2D. A quad face is the bilinear surface through its corners, unless it is curved. */
  cellVolumes: Float64Array;
  /** With straight sides. `Curves` has those of curved cells. */
  cellCentroids: Float64Array;
  /** 2 · dimension · volume / surface: the inscribed diameter of a simplex. */
  cellDiameters: Float64Array;
  cellSideStart: Int32Array;
  sideCells: Int32Array;
  /** The same face seen from the neighbour, or -1 on the boundary. Periodic faces have twins. */
  sideTwins: Int32Array;
  /** Where the mesh is unrolled across mirrors: the twins that stencils follow. */
  stencilTwins?: Int32Array;
  /** Which corner of the twin lies on this side's first corner. The twin's corners run the other way. */
  sideTwinCorners: Uint8Array;
  /** The row of `shifts` that, added to the neighbour's coordinates, brings it next to this side. */
  sideShifts: Uint8Array;
  /** `dimension` numbers per row; row 0 is zero. Periodic nodes are moved to match these to rounding. */
  shifts: Float64Array;
  /** By the same rows, where a rotation does that instead. Left out if there is none. */
  transforms?: (PeriodicTransform | undefined)[];
  /** Sides without a twin, by group name. A side may be in several groups or in none. */
  boundaries: Map<string, Int32Array>;
  /** The sides that were parted from their twins to make thin walls. */
  cutSides?: Int32Array;
  /** The nodes before seams were joined and thin walls cut, if any were. A checkpoint names the mesh by these. */
  unmended?: Pick<Cells, "nodes" | "cellNodes">;
  /** Left out if all sides are straight. */
  curves?: Curves;
  /**
   * Set where a 2D mesh stands for the body that it sweeps round the x axis: the y of each cell's centroid. Averages over
   * a cell are then weighted by y, but `cellVolumes` stay areas.
   */
  radii?: Float64Array;
  bounds: { min: number[]; max: number[] };
  doubts: Doubt[];
  notices: string[];
}

/**
 * How an edge departs from the line between its ends, or a face in 3D from the surface that its edges span. Faces
 * that fraction an edge take the same displacement from it, so curved cells stay watertight whichever displacements are dropped.
 */
export interface Displacement {
  /** Two nodes of the mesh, or a face's three or four in their order round it. */
  corners: number[];
  degree: number;
  /** A vector for each node of the `Lattice` on those corners. */
  offsets: Float64Array;
  /** Set on a copy across rotated periodic sides: the `offsets` of its original. */
  unrotated?: Float64Array;
}

/** The curved sides of a mesh. */
export interface Curves {
  degree: number;
  /** By side: where its offsets start, or -1 if it is straight. */
  sideStarts: Int32Array;
  /** For each curved side, a vector at each node of its `Lattice`: how far it lies from the straight side. */
  offsets: Float64Array;
  /** By cell: 1 if it has a curved side. */
  cells: Uint8Array;
  /** Of the cells as they are, curved or not. */
  centroids: Float64Array;
}
