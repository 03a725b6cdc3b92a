export type MpiFamily = "Open MPI" | "MPICH";

/** This process's place among those that a launcher started together. */
export interface Launch {
  rank: number;
  /** PMIx leaves it out of the environment. */
  size: number | undefined;
  /** Whether this is its machine's first rank, as far as the launcher says. */
  isFirstHere: boolean;
  /** The libraries that can talk to this launcher, the likeliest first. */
  families: MpiFamily[];
}

/** The innermost launcher counts: an mpiexec inside a Slurm job passes on Slurm's variables too. */
const LAUNCHERS: { rank: string; size: string; families: MpiFamily[]; needsSize?: true }[] = [
  { rank: "OMPI_COMM_WORLD_RANK", size: "OMPI_COMM_WORLD_SIZE", families: ["Open MPI"] },
  // Hydra, and srun --mpi=pmi2, which an Open MPI may have been built for as well.
  { rank: "PMI_RANK", size: "PMI_SIZE", families: ["MPICH", "Open MPI"] },
  { rank: "PMIX_RANK", size: "SLURM_STEP_NUM_TASKS", families: ["Open MPI", "MPICH"] },
  // A batch script has a SLURM_PROCID too, but only the tasks of a step have their number.
  { rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS", families: ["MPICH", "Open MPI"], needsSize: true },
];

const LOCAL_RANKS = ["OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "SLURM_LOCALID"];

/** Nothing for a process that is on its own, or that `TENO_MPI=off` tells to act so. */
export function detectLaunch(
  environment: Record<string, string | undefined> = process.env,
): Launch | undefined {
  if (environment.TENO_MPI === "off") return undefined;
  const read = (name: string): number | undefined =>
    /^\d+$/.test(environment[name] ?? "") ? Number(environment[name]) : undefined;
  for (const launcher of LAUNCHERS) {
    const [rank, size] = [launcher.rank, launcher.size].map(read);
    if (rank === undefined || (size === undefined && launcher.needsSize)) continue;
    if (size === 1) return undefined;
    const localRank = LOCAL_RANKS.map(read).find((value) => value !== undefined) ?? rank;
    return { rank, size, isFirstHere: localRank === 0, families: launcher.families };
  }
  return undefined;
}
