// The package gives its TypeScript source as its types, and that source fails this project's checks.
import type Delaunator from "delaunator";

export default class Constrainautor {
  constructor(delaunay: Delaunator<ArrayLike<number>>);
  /** Flips edges until the two points are joined. */
  constrainOne(from: number, to: number): number;
}
