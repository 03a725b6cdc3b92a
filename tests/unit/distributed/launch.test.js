import { expect, test } from "vitest";
import { detectLaunch } from "../../../src/node/mpi/launch.ts";

const BATCH_SCRIPT = { SLURM_PROCID: "0", SLURM_NTASKS: "4", SLURM_LOCALID: "0" };
const STEP = { ...BATCH_SCRIPT, SLURM_PROCID: "2", SLURM_STEP_NUM_TASKS: "4" };

test.each([
  [
    "Open MPI inside a step",
    { ...STEP, OMPI_COMM_WORLD_RANK: "5", OMPI_COMM_WORLD_SIZE: "8" },
    5,
    8,
    "Open MPI",
  ],
  ["Hydra inside a step", { ...STEP, PMI_RANK: "1", PMI_SIZE: "2" }, 1, 2, "MPICH"],
  ["srun with PMIx", { ...STEP, PMIX_RANK: "2" }, 2, 4, "Open MPI"],
  ["PMIx alone", { PMIX_RANK: "3" }, 3, undefined, "Open MPI"],
  ["plain srun", STEP, 2, 4, "MPICH"],
])("%s is a launch", (_, environment, rank, size, family) => {
  const launch = detectLaunch(environment);
  expect([launch.rank, launch.size, launch.families[0]]).toEqual([rank, size, family]);
});

test.each([
  ["a plain process", {}],
  ["a batch script", BATCH_SCRIPT],
  ["a single rank", { ...STEP, OMPI_COMM_WORLD_RANK: "0", OMPI_COMM_WORLD_SIZE: "1" }],
  ["TENO_MPI=off", { ...STEP, TENO_MPI: "off" }],
])("%s is not", (_, environment) => {
  expect(detectLaunch(environment)).toBeUndefined();
});
