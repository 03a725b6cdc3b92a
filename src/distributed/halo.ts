import type { Collective } from "./collective-errors.ts";
import type { Communicator, Message } from "./communicator.ts";
import type { ByPeer, HaloPlan, Routes } from "./halo-plan.ts";
import type { Channel, HaloPort } from "./halo-ports.ts";

/** One kind of exchange: its rows in the engine, and whom they are for. */
interface Link extends Routes {
  channel: Channel;
  outgoingBytes: number;
  inbox: Uint8Array;
}

function joined(lists: ByPeer): Int32Array {
  return Int32Array.from([...lists.values()].flatMap((list) => [...list]));
}

function link(routes: Routes, open: (outgoing: Int32Array, incoming: Int32Array) => Channel): Link {
  const [outgoing, incoming] = [routes.outgoing, routes.incoming].map(joined);
  const channel = open(outgoing, incoming);
  const inbox = new Uint8Array(incoming.length * channel.rowBytes);
  return { ...routes, channel, outgoingBytes: outgoing.length * channel.rowBytes, inbox };
}

function messages(lists: ByPeer, bytes: Uint8Array, { rowBytes }: Channel): Message[] {
  let end = 0;
  return [...lists].map(([peer, rows]) => {
    const start = end;
    end += rows.length * rowBytes;
    return { peer, bytes: bytes.subarray(start, end) };
  });
}

/** Keeps one engine's ghosts and results in agreement with the other ranks'. */
export class Halo {
  private readonly communicator: Communicator;
  private readonly collective: Collective;
  private readonly port: HaloPort;
  private readonly states: Link[];
  private readonly faceValues: Link;
  private readonly corrections: Link | undefined;

  constructor(communicator: Communicator, collective: Collective, port: HaloPort, plan: HaloPlan) {
    this.communicator = communicator;
    this.collective = collective;
    this.port = port;
    this.states = [0, 1].map((stage) => link(plan.cells, (...lists) => port.states(stage, ...lists)));
    this.faceValues = link(plan.sides, (...lists) => port.faceValues(...lists));
    this.corrections = port.corrections && link(plan.touching, port.corrections);
  }

  /** What this rank receives in a stage that exchanges its corrections this often. */
  bytesPerStage(relaxations: number): number {
    return (
      this.states[0].inbox.length +
      this.faceValues.inbox.length +
      relaxations * (this.corrections?.inbox.length ?? 0)
    );
  }

  /** Refreshes the ghosts' states for a stage, and does the work of `meanwhile` while they travel. */
  exchangeStates(stage: number, meanwhile?: () => void): Promise<void> {
    return this.exchange(this.states[Math.min(stage, 1)], meanwhile);
  }

  exchangeFaceValues(meanwhile: () => void): Promise<void> {
    return this.exchange(this.faceValues, meanwhile);
  }

  async exchangeCorrections(): Promise<void> {
    if (this.corrections) await this.exchange(this.corrections, undefined);
  }

  /** Agrees on the attempt with one read and one reduction, and tells whether another step follows it. */
  async judge(): Promise<boolean> {
    const { collective, port } = this;
    const own = await collective.attempt(() => port.preview());
    const [failedCell, limit, goesOn] = await collective.least(
      own?.failedCell ?? Infinity,
      own?.limit ?? Infinity,
      Number(!own?.isLast),
    );
    const isAccepted = failedCell === Infinity;
    await collective.attempt(() => port.impose({ failedCell, limit: isAccepted ? limit : Infinity }));
    return isAccepted && goesOn === 1;
  }

  private async exchange(link: Link, meanwhile: (() => void) | undefined): Promise<void> {
    const { communicator, collective, port } = this;
    const { channel, outgoing, incoming, inbox } = link;
    const work = (): Promise<void> =>
      collective.attempt(() => {
        meanwhile?.();
        port.flush();
      });
    const packing = collective.attempt(() => channel.pack());
    // A device gets its work first, so that it is busy during the read-back too. Work that blocks the host
    // must wait until the messages are on their way.
    if (port.worksInBackground) await work();
    const packed = (await packing) ?? new Uint8Array(link.outgoingBytes);
    const arrival = communicator.exchange(
      messages(outgoing, packed, channel),
      messages(incoming, inbox, channel),
    );
    if (!port.worksInBackground) await work();
    await arrival;
    await collective.attempt(() => channel.unpack(inbox));
  }
}
