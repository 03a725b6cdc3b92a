import { availableParallelism, constants, cpus } from "node:os";
import { TenoError } from "../../common/errors.ts";
import { createDistributedBackend } from "../../distributed/backend.ts";
import type { Interrupts } from "../../distributed/collective-errors.ts";
import { RankGroup } from "../../distributed/leader.ts";
import { type BackendFactory, createEngine } from "../engines/backends.ts";
import { MpiCommunicator } from "./communicator.ts";
import type { Launch } from "./launch.ts";
import { LIBRARY_REMEDY, loadMpi } from "./library.ts";
import { findMetis } from "./metis.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A signal to any rank counts as one to rank 0, which ends the run in good order. */
function relaySignals(rank: number): Interrupts {
  let received = 0;
  let isRelayed = false;
  const note = (name: NodeJS.Signals): void => {
    received ||= constants.signals[name];
  };
  return {
    listen() {
      for (const name of SIGNALS) process.off(name, note).on(name, note);
    },
    received: () => received,
    relay(signalNumber) {
      // Rank 0 has its exit code once it has had a signal of its own, and takes a second as an order to quit.
      if (rank > 0 || isRelayed || process.exitCode) return;
      isRelayed = true;
      process.kill(process.pid, signalNumber);
    },
  };
}

function connect(launch: Launch): MpiCommunicator {
  const communicator = new MpiCommunicator(loadMpi(launch.families));
  // A library that cannot talk to the launcher makes each process a world of its own.
  if (communicator.rank === launch.rank && communicator.size === (launch.size ?? communicator.size)) {
    return communicator;
  }
  void communicator.finalize();
  throw new TenoError(
    `The launcher started ${launch.size ?? "several"} ranks, but the MPI library sees ${communicator.size}. ` +
      `${LIBRARY_REMEDY} With srun, choose the library's interface by --mpi=pmix or --mpi=pmi2.`,
  );
}

/** Runs `lead` on rank 0, with a way to make back ends that span all ranks. The others serve it meanwhile. */
export async function runOnRanks(
  launch: Launch,
  lead: (openBackend: BackendFactory) => Promise<void>,
): Promise<void> {
  let communicator: MpiCommunicator;
  try {
    communicator = connect(launch);
  } catch (error) {
    // The ranks of a machine all fail alike, and cannot yet agree on who speaks.
    if (launch.isFirstHere) throw error;
    return;
  }
  const { rank, local } = communicator;
  const cores = Math.max(1, Math.min(availableParallelism(), Math.floor(cpus().length / local.size)));
  const machine = { localRank: local.rank, localRanks: local.size, cores };
  const group = new RankGroup(
    communicator,
    (problem, domain, options) => createEngine(problem, domain, { ...options, ...machine }),
    relaySignals(rank),
  );
  try {
    if (rank > 0) await group.serve();
    else
      await lead((problem, options) =>
        createDistributedBackend(group, problem, { ...options, byGraph: findMetis() }),
      );
  } finally {
    if (rank === 0) await group.dismiss();
    await communicator.finalize();
  }
}
