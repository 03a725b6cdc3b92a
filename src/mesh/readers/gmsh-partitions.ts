import { InputError } from "../../common/errors.ts";

/** The partitions that a Gmsh file says it has, and those whose cells it holds. */
export class GmshPartitions {
  /** Format 2 does not give it. */
  total?: number;
  /** These two are by dimension. The first is true where some element is in no partition. */
  readonly hasUndivided = [false, false, false, false];
  private readonly held = [0, 1, 2, 3].map(() => new Set<number>());

  add(dimension: number, partition: number): void {
    if (partition > 0) this.held[dimension].add(partition);
  }

  /** Refuses one file of a split mesh, whose cut would pass for a boundary. Returns notices where unsure. */
  checkWhole(file: string, dimension: number): string[] {
    const { total } = this;
    const held = this.held[dimension];
    if (this.hasUndivided[dimension] || held.size === 0 || held.size >= (total ?? 2)) return [];
    const [first] = held;
    const remedy =
      "Save the whole mesh in one file: in Gmsh, without -part_split or Mesh.PartitionSplitMeshFiles. " +
      "Under MPI, teno divides the mesh itself.";
    // A partition may be empty, and in format 2 a whole mesh may call itself partition 1.
    const isCertain = held.size === 1 && (total !== undefined || first > 1 || /_0*1(\.\w+)*$/.test(file));
    if (!isCertain) {
      return [
        `The file holds ${held.size} of ${total ?? "maybe several"} partitions. If cells are missing: ${remedy}`,
      ];
    }
    throw new InputError(
      `${file}: this file is one partition (number ${first}${total ? ` of ${total}` : ""}) of a split mesh, ` +
        `and the rest is in other files. ${remedy}`,
    );
  }
}
