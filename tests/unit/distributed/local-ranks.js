import { setImmediate as nextTurn } from "node:timers/promises";
import { createDistributedBackend } from "../../../src/distributed/backend.ts";
import { RankGroup } from "../../../src/distributed/leader.ts";
import { loadCase, prepareCase } from "../../../src/node/case/case-file.ts";
import { createEngine } from "../../../src/node/engines/backends.ts";
import { assemble, takeApart } from "../../../src/node/mpi/messages.ts";

export const NO_INTERRUPTS = { listen() {}, received: () => 0, relay() {} };

export const prepare = async (input, ...set) =>
  prepareCase(await loadCase(input, { set: ["time.integrator=ssprk3", "time.cfl=0.4", ...set] }));

/** A copy made as MPI's messages make it. */
export function carried(value) {
  const { outline, arrays } = takeApart(value);
  const copy = assemble(outline);
  for (const [index, bytes] of arrays.entries()) copy.arrays[index].set(bytes);
  return copy.value;
}

/** Communicators for ranks that share this process. Messages keep their order within each lane, as MPI's do. */
export function localCommunicators(size) {
  const slots = new Map();
  const counts = new Map();
  const slot = (lane, end) => {
    const count = counts.get(`${end} ${lane}`) ?? 0;
    const key = `${lane} ${count}`;
    counts.set(`${end} ${lane}`, count + 1);
    if (!slots.has(key)) {
      const entry = {};
      entry.promise = new Promise((resolve) => Object.assign(entry, { resolve }));
      slots.set(key, entry);
    }
    return slots.get(key);
  };
  const ranks = Array.from({ length: size }, (_, rank) => rank);
  return ranks.map((rank) => {
    const post = (kind, peer, value) => slot(`${kind} ${rank} ${peer}`, "post").resolve(carried(value));
    const take = (kind, peer) => slot(`${kind} ${peer} ${rank}`, "take").promise;
    return {
      rank,
      size,
      send: async (peer, value) => post("value", peer, value),
      receive: (peer) => take("value", peer),
      async broadcast(root, value) {
        if (rank === root) for (const peer of ranks) post("broadcast", peer, value);
        return take("broadcast", root);
      },
      async minimize(values) {
        for (const peer of ranks) post("minimum", peer, values);
        const all = await Promise.all(ranks.map((peer) => take("minimum", peer)));
        values.set(values.map((_, i) => Math.min(...all.map((each) => each[i]))));
      },
      async exchange(outgoing, incoming) {
        for (const { peer, bytes } of outgoing) post("halo", peer, bytes);
        await nextTurn();
        for (const { peer, bytes } of incoming) {
          const arrived = await take("halo", peer);
          if (arrived.length !== bytes.length) throw new Error("A halo message has the wrong size.");
          bytes.set(arrived);
        }
      },
      abort(error) {
        throw new Error(`Rank ${rank} fell out of step.`, { cause: error });
      },
    };
  });
}

/** Calls `lead` as rank 0 with a factory of back ends, while the other ranks serve. */
export async function withRanks(size, lead, { engineFor = () => createEngine, interruptsFor } = {}) {
  const [first, ...others] = localCommunicators(size).map(
    (communicator, rank) =>
      new RankGroup(communicator, engineFor(rank), interruptsFor?.(rank) ?? NO_INTERRUPTS),
  );
  const served = Promise.all(others.map((group) => group.serve()));
  try {
    return await lead((problem, options) => createDistributedBackend(first, problem, options));
  } finally {
    await first.dismiss();
    await served;
  }
}
