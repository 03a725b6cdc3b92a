import { InputError } from "../../../common/errors.ts";
import { decodeText } from "../../../common/text.ts";

export type Numbers = Int8Array | Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A node of the tree that both containers hold, as the standard's File Mapping Manual defines it. */
export interface CgnsNode {
  name: string;
  /** Its type in the standard, such as "Zone_t". */
  label: string;
  /** It stands for a node elsewhere, and is not followed. */
  isLink: boolean;
  children(): CgnsNode[];
  /** Its array, with the first index running fastest. Integers of 64 bits come as doubles. */
  data(): Numbers;
}

/** A name has at most 32 letters, and a path to one a few times that. */
const TEXT_BYTES = 1024;

export function cleanText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeText(bytes.subarray(0, end < 0 ? undefined : end))
    .replace(/\p{Cc}/gu, " ")
    .trim();
}

export function textOf(node: CgnsNode | undefined): string {
  return node ? cleanText(Uint8Array.from(node.data().subarray(0, TEXT_BYTES))) : "";
}

export const labelled = (nodes: CgnsNode[], label: string): CgnsNode[] =>
  nodes.filter((node) => node.label === label);

export const named = (nodes: CgnsNode[], ...names: string[]): CgnsNode | undefined =>
  nodes.find((node) => names.includes(node.name));

export function damaged(file: string, symptom: string): InputError {
  return new InputError(`${file}: this CGNS file is damaged: ${symptom}. Copy or export it again.`);
}

export function toDoubles(integers: BigInt64Array | BigUint64Array): Float64Array {
  const halves = new Int32Array(integers.buffer, integers.byteOffset, 2 * integers.length);
  const doubles = new Float64Array(integers.length);
  for (let at = 0; at < doubles.length; at++)
    doubles[at] = (halves[2 * at] >>> 0) + halves[2 * at + 1] * 2 ** 32;
  return doubles;
}
