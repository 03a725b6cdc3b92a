/** Bytes for one other rank, or room for the bytes from it. */
export interface Message {
  peer: number;
  bytes: Uint8Array;
}

/** What the ranks of one run need of MPI. Values are plain data, and may hold typed arrays and maps. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  send(peer: number, value: unknown): Promise<void>;
  receive<T>(peer: number): Promise<T>;
  /** Gives every rank the root's value. */
  broadcast<T>(root: number, value: T | undefined): Promise<T>;
  /** Replaces each value by its least over all ranks. */
  minimize(values: Float64Array): Promise<void>;
  /** Starts at once, and resolves when `incoming` is filled. Nobody may change `outgoing` afterwards. */
  exchange(outgoing: Message[], incoming: Message[]): Promise<void>;
  /** Ends every rank. It is the last resort, for when they are no longer in step. */
  abort(error: unknown): never;
}

/** Gives rank 0 every rank's value, and the others none. */
export async function gather<T>(communicator: Communicator, value: T): Promise<T[]> {
  if (communicator.rank > 0) {
    await communicator.send(0, value);
    return [];
  }
  const values = [value];
  for (let peer = 1; peer < communicator.size; peer++) values.push(await communicator.receive<T>(peer));
  return values;
}

/** Gives each rank the value that rank 0 finds for it. */
export async function scatter<T>(communicator: Communicator, valueFor: (rank: number) => T): Promise<T> {
  if (communicator.rank > 0) return communicator.receive<T>(0);
  for (let peer = 1; peer < communicator.size; peer++) await communicator.send(peer, valueFor(peer));
  return valueFor(0);
}
