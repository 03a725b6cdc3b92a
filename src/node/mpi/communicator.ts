import { writeSync } from "node:fs";
import type { Communicator, Message } from "../../distributed/communicator.ts";
import type { Handle, Mpi } from "./library.ts";
import { assemble, bytesOf, takeApart } from "./messages.ts";
import { type Request, Requests } from "./requests.ts";

const TAGS = { value: 0, halo: 1 };
/** MPI counts in 32 bits. */
const PIECE_BYTES = 2 ** 30;

/** Starts moving one piece of a value. */
type Transfer = (bytes: Uint8Array) => Request;

function pieces(bytes: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, piece) =>
    bytes.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES),
  );
}

/** MPI_COMM_WORLD, from MPI_Init to MPI_Finalize. */
export class MpiCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  /** Among the ranks on this machine. */
  readonly local: { rank: number; size: number };
  private readonly mpi: Mpi;
  private readonly requests: Requests;

  constructor(mpi: Mpi) {
    const { call, world } = mpi;
    const rankIn = (group: Handle): { rank: number; size: number } => {
      const [rank, size] = [new Int32Array(1), new Int32Array(1)];
      call.Comm_rank(group, rank);
      call.Comm_size(group, size);
      return { rank: rank[0], size: size[0] };
    };
    call.Init_thread(null, null, mpi.funneled, new Int32Array(1));
    const machine = mpi.newHandle();
    call.Comm_split_type(world, mpi.sameMachine, 0, mpi.noInfo, machine);
    ({ rank: this.rank, size: this.size } = rankIn(world));
    this.local = rankIn(machine[0]);
    this.mpi = mpi;
    this.requests = new Requests(mpi);
  }

  send(peer: number, value: unknown): Promise<void> {
    return this.write(value, (bytes) => this.start("Isend", { peer, bytes }, TAGS.value));
  }

  receive<T>(peer: number): Promise<T> {
    return this.read((bytes) => this.start("Irecv", { peer, bytes }, TAGS.value));
  }

  async broadcast<T>(root: number, value: T | undefined): Promise<T> {
    const transfer: Transfer = (bytes) =>
      this.requests.start("Ibcast", bytes, bytes.length, this.mpi.byte, root);
    if (this.rank !== root) return this.read(transfer);
    await this.write(value, transfer);
    return value as T;
  }

  minimize(values: Float64Array): Promise<void> {
    const { requests, mpi } = this;
    return requests.wait([
      requests.start("Iallreduce", values.slice(), values, values.length, mpi.double, mpi.min),
    ]);
  }

  exchange(outgoing: Message[], incoming: Message[]): Promise<void> {
    const arrivals = incoming.map((message) => this.start("Irecv", message, TAGS.halo));
    // A send may end only once its receiver has looked, which is no reason for this rank to wait.
    for (const message of outgoing) this.start("Isend", message, TAGS.halo);
    return this.requests.wait(arrivals);
  }

  abort(error: unknown): never {
    writeSync(process.stderr.fd, `error: Rank ${this.rank}: ${(error as Error)?.stack ?? error}\n`);
    this.mpi.call.Abort(this.mpi.world, 1);
    throw error;
  }

  async finalize(): Promise<void> {
    await this.requests.wait();
    this.mpi.call.Finalize();
  }

  private start(name: "Isend" | "Irecv", { peer, bytes }: Message, tag: number): Request {
    return this.requests.start(name, bytes, bytes.length, this.mpi.byte, peer, tag);
  }

  private write(value: unknown, transfer: Transfer): Promise<void> {
    const { outline, arrays } = takeApart(value);
    return this.move([bytesOf(Float64Array.of(outline.length)), outline, ...arrays], transfer);
  }

  private async read<T>(transfer: Transfer): Promise<T> {
    const length = new Float64Array(1);
    await this.move([bytesOf(length)], transfer);
    const outline = new Uint8Array(length[0]);
    await this.move([outline], transfer);
    const { value, arrays } = assemble<T>(outline);
    await this.move(arrays, transfer);
    return value;
  }

  private move(arrays: Uint8Array[], transfer: Transfer): Promise<void> {
    return this.requests.wait(arrays.flatMap(pieces).map(transfer));
  }
}
