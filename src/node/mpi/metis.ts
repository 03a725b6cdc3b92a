import { InputError } from "../../common/errors.ts";
import type { GraphPartitioner } from "../../distributed/partition.ts";
import { openLibrary } from "./shared-library.ts";

const NAMES = ["libmetis.so.5", "libmetis.so", "libmetis.dylib"];
const METIS_OK = 1;
const OPTION_COUNT = 40;

/** METIS's recursive bisection, which balances within a few parts in a thousand; nothing if it is not installed. */
export function findMetis(setting = process.env.TENO_METIS): GraphPartitioner | undefined {
  if (setting === "off") return undefined;
  const { library, reason } = openLibrary(setting ? [setting] : NAMES, "METIS_PartGraphRecursive");
  if (!library && setting)
    throw new InputError(`TENO_METIS: ${reason} Name METIS's shared library, or "off".`);
  if (!library) return undefined;
  // METIS is built with integers of 32 or 64 bits, and shows which by how far it fills its options.
  const options = new Int32Array(2 * OPTION_COUNT);
  library.func("METIS_SetDefaultOptions", "int", ["void *"])(options);
  const integers = (values: Int32Array): Int32Array | BigInt64Array =>
    options[OPTION_COUNT] === 0 ? values : BigInt64Array.from(values, BigInt);
  const scalar = (value: number): Int32Array | BigInt64Array => integers(Int32Array.of(value));
  const bisect = library.func("METIS_PartGraphRecursive", "int", new Array(13).fill("void *"));
  return ({ starts, neighbours, weights }, parts) => {
    const owners = integers(new Int32Array(weights.length));
    const graph = [scalar(weights.length), scalar(1), ...[starts, neighbours, weights].map(integers)];
    const status = bisect(...graph, null, null, scalar(parts), null, null, null, scalar(0), owners);
    return status === METIS_OK ? Int32Array.from<number | bigint>(owners, Number) : undefined;
  };
}
