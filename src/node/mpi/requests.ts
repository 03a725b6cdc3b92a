import { setImmediate as nextTurn } from "node:timers/promises";
import type { Mpi } from "./library.ts";

/** A nap is at most this fraction of the wait so far: short waits stay short, and long ones leave the core free. */
const NAP_FRACTION = 0.1;
const LONGEST_NAP_MILLISECONDS = 2;
/** The system cannot sleep for much less than a twentieth of a millisecond, so a wait begins by spinning. */
const SPIN_MILLISECONDS = 0.2;

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** An operation under way. It holds on to the memory that MPI is using, which must not be collected. */
export interface Request {
  handle: ArrayBufferView;
  memory: ArrayBufferView[];
}

/** Starts MPI's non-blocking operations, and waits for them with the event loop still turning. */
export class Requests {
  private readonly mpi: Mpi;
  private readonly flag = new Int32Array(1);
  /** Room for the MPI_Status of either ABI. */
  private readonly status = new Int32Array(16);
  private readonly pending = new Set<Request>();

  constructor(mpi: Mpi) {
    this.mpi = mpi;
  }

  /** `inputs` are the call's own, without the communicator and the request that end them. */
  start(name: "Isend" | "Irecv" | "Ibcast" | "Iallreduce", ...inputs: unknown[]): Request {
    const { call, world, newHandle } = this.mpi;
    const memory = inputs.filter((input) => ArrayBuffer.isView(input));
    // V8 keeps a small typed array in its moving heap until somebody asks for its buffer.
    for (const array of memory) void array.buffer;
    const request = { handle: newHandle(), memory };
    call[name](...inputs, world, request.handle);
    this.pending.add(request);
    return request;
  }

  /** By default, for all that were started. */
  async wait(requests = [...this.pending]): Promise<void> {
    let began: number | undefined;
    while (!this.areDone(requests)) {
      await nextTurn();
      began ??= performance.now();
      const waited = performance.now() - began;
      if (waited > SPIN_MILLISECONDS && !this.areDone(requests)) {
        Atomics.wait(neverSignalled, 0, 0, Math.min(LONGEST_NAP_MILLISECONDS, NAP_FRACTION * waited));
      }
    }
  }

  /** Testing is also what drives MPI's transfers forward. */
  private areDone(requests: Request[]): boolean {
    for (const request of this.pending) {
      this.mpi.call.Test(request.handle, this.flag, this.status);
      if (this.flag[0] !== 0) this.pending.delete(request);
    }
    return !requests.some((request) => this.pending.has(request));
  }
}
