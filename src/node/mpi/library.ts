import { TenoError } from "../../common/errors.ts";
import type { MpiFamily } from "./launch.ts";
import { openLibrary, type SharedLibrary } from "./shared-library.ts";

/** Each name fixes an ABI. Intel MPI, MVAPICH and Cray MPICH keep MPICH's. */
const NAMES: Record<MpiFamily, string[]> = {
  "Open MPI": ["libmpi.so.40", "libmpi.40.dylib"],
  MPICH: ["libmpi.so.12", "libmpi_cray.so.12", "libmpich.so.12", "libmpi.12.dylib"],
};

/** Each predefined handle: the object whose address it is in Open MPI, and its numbers in MPICH and in MPI-5's standard ABI. */
const HANDLES = {
  world: ["ompi_mpi_comm_world", 0x44000000, 0x101n],
  byte: ["ompi_mpi_byte", 0x4c00010d, 0x247n],
  double: ["ompi_mpi_double", 0x4c00080b, 0x214n],
  min: ["ompi_mpi_op_min", 0x58000002, 0x22n],
  noInfo: ["ompi_mpi_info_null", 0x1c000000, 0x130n],
} as const;

const SIGNATURES = {
  Init_thread: "pointer pointer int pointer",
  Finalize: "",
  Abort: "handle int",
  Comm_rank: "handle pointer",
  Comm_size: "handle pointer",
  Comm_split_type: "handle int int handle pointer",
  Isend: "pointer int handle int int handle pointer",
  Irecv: "pointer int handle int int handle pointer",
  Ibcast: "pointer int handle int handle pointer",
  Iallreduce: "pointer pointer int handle handle handle pointer",
  Test: "pointer pointer pointer",
};

export type Handle = number | bigint;

/** The calls and constants of MPI that we use, alike for all ABIs. MPI itself ends the job on an error. */
export interface Mpi extends Record<keyof typeof HANDLES, Handle> {
  call: Record<keyof typeof SIGNATURES, (...values: unknown[]) => number>;
  /** MPI_COMM_TYPE_SHARED. */
  sameMachine: number;
  /** MPI_THREAD_FUNNELED. */
  funneled: number;
  /** Room for a handle that MPI fills in. */
  newHandle(): Int32Array | BigUint64Array;
}

function has(library: SharedLibrary, symbol: string): boolean {
  try {
    return Boolean(library.symbol(symbol));
  } catch {
    return false;
  }
}

/** Every MPI-5 library has this call, and those with an ABI of their own answer -1. */
function isStandardAbi(library: SharedLibrary): boolean {
  const [major, minor] = [new Int32Array(1), new Int32Array(1)];
  if (has(library, "MPI_Abi_get_version"))
    library.func("MPI_Abi_get_version", "int", ["void *", "void *"])(major, minor);
  return major[0] > 0;
}

function bind(library: SharedLibrary): Mpi {
  const isStandard = isStandardAbi(library);
  const usesPointers = isStandard || has(library, HANDLES.world[0]);
  const types: Record<string, string> = {
    int: "int",
    pointer: "void *",
    handle: usesPointers ? "void *" : "int",
  };
  const calls = Object.entries(SIGNATURES).map(([name, signature]) => {
    const inputs = signature.split(" ").flatMap((word) => types[word] ?? []);
    return [name, library.func(`MPI_${name}`, "int", inputs)];
  });
  const handles = Object.entries(HANDLES).map(([name, [symbol, number, standard]]) => [
    name,
    isStandard ? standard : usesPointers ? library.symbol(symbol) : number,
  ]);
  return {
    ...Object.fromEntries(handles),
    call: Object.fromEntries(calls),
    sameMachine: isStandard ? 221 : usesPointers ? 0 : 1,
    funneled: isStandard ? 1024 : 1,
    newHandle: () => (usesPointers ? new BigUint64Array(1) : new Int32Array(1)),
  };
}

/**
 * Defaults for UCX, on which many MPI libraries are built. It tests its memory hooks by moving the heap's
 * end behind malloc's back, which is not safe beside Node's threads; and it would take SIGHUP for itself.
 */
const UCX_DEFAULTS = { UCX_MEM_EVENTS: "no", UCX_DEBUG_SIGNO: "0" };

export const LIBRARY_REMEDY =
  "Put the launcher's own MPI library on LD_LIBRARY_PATH, or give its path in TENO_MPI.";

/** Loads the library that `TENO_MPI` names, or else the first that suits the launcher. */
export function loadMpi(families: MpiFamily[], setting = process.env.TENO_MPI): Mpi {
  for (const [name, value] of Object.entries(UCX_DEFAULTS)) process.env[name] ??= value;
  const names = families
    .flatMap((family) => NAMES[family])
    .filter((name) => name.endsWith(".dylib") === (process.platform === "darwin"));
  const { library, reason } = openLibrary(setting ? [setting] : names, "MPI_Iallreduce");
  if (library) return bind(library);
  throw new TenoError(
    `A launcher started this process as one of several ranks, but no MPI library loads. ${reason} ` +
      `${LIBRARY_REMEDY} To run on one device, leave out the launcher.`,
  );
}
