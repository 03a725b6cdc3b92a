import { InputError } from "../common/errors.ts";
import { formatPoint } from "../common/format.ts";
import type { Cells, RawMesh } from "./mesh.ts";

/** Where each cell stands in its file: on a line of text, or under its own number in the file. */
export interface CellOrigins {
  file: string;
  unit: "line" | "element";
  locations: Uint32Array;
}

/** What a reader yields, so that faults found later can still name their line. */
export interface FileMesh extends RawMesh {
  origins?: CellOrigins;
  /** The groups that the file marks as periodic. */
  periodicGroups?: string[];
  /** Those that it marks as walls. */
  wallGroups?: string[];
}

/** Words a mesh's faults with the file and the place in it. */
export class SourceLocations {
  readonly source: string;
  private readonly cells: Cells;
  private readonly origins: CellOrigins | undefined;

  constructor(raw: FileMesh, source?: string) {
    this.cells = raw;
    this.origins = raw.origins;
    this.source = raw.origins?.file ?? source ?? "Mesh";
  }

  /** Such as "line 12". */
  location(cell: number): string {
    return this.origins ? `${this.origins.unit} ${this.origins.locations[cell]}` : `cell ${cell}`;
  }

  corners(cell: number): string {
    const { dimension, nodes, cellNodes, cellNodeStart } = this.cells;
    return Array.from(cellNodes.slice(cellNodeStart[cell], cellNodeStart[cell + 1]), (node) =>
      formatPoint(nodes.slice(node * dimension, (node + 1) * dimension)),
    ).join(" ");
  }

  cell(cell: number, message: string): InputError {
    return new InputError(`${this.source}, ${this.location(cell)}: ${message}`);
  }

  mesh(message: string): InputError {
    return new InputError(`${this.source}: ${message}`);
  }
}
