/** The numbers that a boundary may keep for each face. All are zero until it first sees the face. */
export const MEMORY_SIZE = 8;

/** The flow at one boundary face, in solver units. Vectors have three components. */
export interface FaceFlow {
  /** The face value at each Gauss point, and the average of the cell. */
  states: Float64Array[];
  average: Float64Array;
  /** Summed over the points with these, a value gives its mean and its gradient along the face. */
  weights: Float64Array;
  slopes: number[][];
  /** The mean unit normal, out of the cell. */
  normal: number[];
  /** From the cell's centre to the face's. */
  offset: number[];
  /** The length of the longest disturbance that can pass: twice the boundary's width, and at most the domain's 1. */
  reach: number;
}

/** Numbers that a boundary keeps for each face, and that the time integrator carries along with the state. */
export interface BoundaryMemory<Medium> {
  /** Sets a blank memory up, writes its rates of change, and returns the `shift` of the face's points. */
  recall(medium: Medium, face: FaceFlow, memory: Float64Array, rates: Float64Array): number;
  /** Defines the same as `recall(face: FaceFlow, memory: Memory) -> Recall`; see shaders/boundary-memory.wgsl.ts. */
  wgsl(weights: Float64Array, dimension: number): string;
}
