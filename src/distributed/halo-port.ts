import type { Survey, Verdict } from "../discretisation/engine.ts";

/** Moves fixed rows of an engine's data out to the host, and other rows in. */
export interface Channel {
  readonly rowBytes: number;
  /** A fresh copy of the outgoing rows, as they are after the work queued before this call. */
  pack(): Promise<Uint8Array>;
  unpack(bytes: Uint8Array): void;
}

/** What distribution needs of an engine's insides, beyond `Engine`. */
export interface HaloPort {
  /** Whether work that is started goes on while the host does something else. */
  readonly worksInBackground: boolean;
  /** The states that a stage reads, for these mesh cells. All stages after the first share theirs. */
  states(stage: number, outgoing: Int32Array, incoming: Int32Array): Channel;
  faceValues(outgoing: Int32Array, incoming: Int32Array): Channel;
  /** Starts the work that is queued. */
  flush(): void;
  /** After `load`, or an attempt's last stage. It is one read of a device. */
  survey(): Promise<Survey>;
  /** Makes `commit` and `control` go by the verdict of all ranks. */
  impose(verdict: Verdict): void;
}
