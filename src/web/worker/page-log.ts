import { csvRow } from "../../output/csv.ts";
import { checkpointPieces, meshPieces, nodeSums } from "../../simulation/results/checkpoint.ts";
import { RunLog } from "../../simulation/results/run-log.ts";
import { recordOf } from "../../simulation/results/run-record.ts";

const blobOf = (pieces: Iterable<ArrayBufferView | string>): Blob => new Blob([...pieces] as BlobPart[]);

async function sha256(blob: Blob): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", await blob.arrayBuffer()));
}

async function hexSha256(pieces: ReturnType<typeof meshPieces>): Promise<string> {
  // A browser makes no blob from shared memory, which a host's headers may have switched on.
  const digest = await sha256(blobOf(pieces.map((piece) => piece.slice())));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Keeps a run's history in memory, and makes its files only when the visitor asks for one. */
export class PageLog extends RunLog {
  private readonly lines: string[] = [];
  private newRows: Record<string, number>[] = [];

  protected async keepRow(row: Record<string, number>): Promise<void> {
    if (this.lines.length === 0) this.lines.push(csvRow(Object.keys(row)));
    this.lines.push(csvRow(Object.values(row)));
    this.newRows.push(row);
  }

  presentRow(): Promise<Record<string, number>> {
    return this.row();
  }

  takeNewRows(): Record<string, number>[] {
    return this.newRows.splice(0);
  }

  /** It ends with the present step. */
  async historyFile(): Promise<Blob> {
    const isListed = this.stepper.now.step === this.historyStep;
    return blobOf(isListed ? this.lines : [...this.lines, csvRow(Object.values(await this.row()))]);
  }

  async snapshotFile(): Promise<Blob> {
    return blobOf((await this.capture()).chunks());
  }

  async checkpointFile(): Promise<Blob> {
    const { mesh } = this.prepared.problem;
    const pieces = meshPieces(mesh);
    const [nodes, ...cells] = pieces;
    const fingerprint = {
      dimension: mesh.dimension,
      cells: mesh.cellCount,
      sha256: await hexSha256(pieces),
      sketch: { cellsSha256: await hexSha256(cells), nodeSums: nodeSums(nodes) },
    };
    const body = blobOf(
      checkpointPieces(await this.checkpoint({ mesh: fingerprint, case: recordOf(this.prepared.case) }, [])),
    );
    return new Blob([body, await sha256(body)]);
  }
}
