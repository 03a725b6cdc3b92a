import type { Expression } from "../expression/expression.ts";
import type { FacePoint } from "./boundary.ts";

/** Writes what enters the cell through unit area of a boundary, and returns the heat that is conducted in with it. */
export type BoundaryDiffusion = (
  point: FacePoint,
  outer: Float64Array,
  side: Float64Array,
  out: Float64Array,
) => number;

/** Pieces of WGSL, which mirror the methods of `Diffusion`. */
export interface DiffusionCode {
  /** A material law, with `t` for its argument. The other pieces call it as `law_at(t: f32) -> f32`. */
  law: Expression;
  /**
   * Defines `diffusivity(s) -> f32`, `diffusive_flux(s, slopes: array<State, dimension>, n, spread) -> State`,
   * `steepness(average, slope) -> f32`, `side_of(flux, average, depth, is_rough) -> State` and
   * `face_diffusion(values, averages, sides, n) -> State`, which takes arrays of the left and the right.
   */
  functions: string;
  /** In 2D. Defines `hoop_strain(average, value, outward, over_radius) -> f32` and `hoop_stress(average, strain, over_radius) -> f32`. */
  hoop: string;
  /** The body of `boundary_diffusion(value: State, outer: State, own: State, n: Vector, values: Inputs) -> State`. */
  boundary(type: string, valueCount: number): string;
}

/**
 * The fluxes that depend on gradients, in solver units. They count as positive against the normal: into the cell.
 * Each side of a face first finds its own mean flux. That is kept as one state, called a *side* below, together with
 * the side's *depth*: how far its cell's centre lies behind it. A side is *rough* where the large stencil's
 * polynomial is not to be trusted, and its face then does without gradients.
 */
export interface Diffusion {
  /** The greatest of the state's kinematic coefficients, which bounds the step. */
  diffusivity(state: Float64Array, start: number): number;
  /** A side is rough if this, summed over its slopes and times its squared depth, exceeds one. */
  steepness(average: Float64Array, slopes: Float64Array, start: number): number;
  /**
   * `slopes` holds the state's derivative along each axis in turn. The flux is linear in `normal`.
   * `spread` is one over the radius on a revolved mesh, and else 0.
   */
  addFlux(
    state: Float64Array,
    slopes: Float64Array,
    normal: Float64Array,
    spread: number,
    out: Float64Array,
  ): void;
  /** A face value's part in the strain round a ring. `weights` are its three `RingWeights` for that. */
  hoopStrain(average: Float64Array, values: Float64Array, start: number, weights: number[]): number;
  /** The mean tension round a ring, from the sum of those parts and the section's mean of one over the radius. */
  hoopStress(average: Float64Array, strain: number, overRadius: number): number;
  /** Turns a mean flux into a side. */
  makeSide(flux: Float64Array, average: Float64Array, depth: number, isRough: boolean): void;
  /** Writes what enters the point's cell through unit area, given its own side and its neighbour's. */
  faceFlux(
    point: FacePoint,
    outer: Float64Array,
    outerAverage: Float64Array,
    sides: Float64Array[],
    out: Float64Array,
  ): void;
  boundaryFlux(type: string): BoundaryDiffusion;
  /** Whether a side on this boundary takes its slopes along the normal as zero. Extrapolating them is unstable. */
  isLevel(type: string): boolean;
  /** The key to blame and why, if the coefficients make no sense in this state. */
  fault(state: Float64Array, start: number): [key: string, message: string] | undefined;
  wgsl: DiffusionCode;
}
