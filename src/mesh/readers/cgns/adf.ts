import { InputError } from "../../../common/errors.ts";
import type { ByteSource } from "../byte-source.ts";
import { type CgnsNode, cleanText, damaged, type Numbers, toDoubles } from "./node.ts";

// ADF is a web of tagged records. Each field's place is given where it is read.
const FILE_HEADER_BYTES = 186;
const NODE_BYTES = 246;
const BLOCK_BYTES = 4096;
const POINTER_BYTES = 12;
/** A table or a chunk of data begins with its tag and a pointer to its end. */
const OPENING_BYTES = 4 + POINTER_BYTES;
const NAME_BYTES = 32;

const TYPES = new Map<string, { bytes: number; view(buffer: ArrayBuffer): Numbers }>([
  ["C1", { bytes: 1, view: (buffer) => new Uint8Array(buffer) }],
  ["I4", { bytes: 4, view: (buffer) => new Int32Array(buffer) }],
  ["U4", { bytes: 4, view: (buffer) => new Uint32Array(buffer) }],
  ["I8", { bytes: 8, view: (buffer) => toDoubles(new BigInt64Array(buffer)) }],
  ["U8", { bytes: 8, view: (buffer) => toDoubles(new BigUint64Array(buffer)) }],
  ["R4", { bytes: 4, view: (buffer) => new Float32Array(buffer) }],
  ["R8", { bytes: 8, view: (buffer) => new Float64Array(buffer) }],
]);

const letters = (bytes: Uint8Array, start: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(start, start + length));

/** The root of a file in CGNS's older container. Nodes and their data are read only when asked for. */
export function openAdf(source: Required<ByteSource>, file: string): CgnsNode {
  return new AdfFile(source, file).root;
}

class AdfFile {
  readonly root: CgnsNode;
  private readonly source: Required<ByteSource>;
  private readonly file: string;
  private readonly isLittleEndian: boolean;
  /** Version A writes pointers and dimensions in hexadecimal letters, and version B in binary. */
  private readonly isVersionA: boolean;
  /** No sound file is read twice over, so this ends a walk through pointers that lead in circles. */
  private bytesAllowed: number;

  constructor(source: Required<ByteSource>, file: string) {
    this.source = source;
    this.file = file;
    this.bytesAllowed = 2 * source.size;
    const header = this.bytesAt(0, FILE_HEADER_BYTES);
    const format = letters(header, 100, 1);
    if (format !== "L" && format !== "B") {
      throw new InputError(
        `${file}: its numbers are not in an IEEE format. Write it again with cgnsconvert -f.`,
      );
    }
    this.isLittleEndian = format === "L";
    this.isVersionA = letters(header, 25, 1) === "A";
    this.root = this.nodeAt(this.pointer(header, 134));
  }

  private nodeAt(position: number): CgnsNode {
    const header = this.recordAt(position, NODE_BYTES, "NoDe");
    const name = cleanText(header.subarray(4, 36));
    const type = letters(header, 96, 2).toUpperCase();
    return {
      name,
      label: cleanText(header.subarray(36, 68)),
      isLink: type === "LK",
      children: () => this.childrenOf(header),
      data: () => (type === "MT" ? new Uint8Array() : this.dataOf(header, name, type)),
    };
  }

  private childrenOf(header: Uint8Array): CgnsNode[] {
    const count = this.hex(header, 68, 8);
    if (count === 0) return [];
    const row = NAME_BYTES + POINTER_BYTES;
    const table = this.recordAt(this.pointer(header, 84), OPENING_BYTES + count * row, "SNTb");
    return Array.from({ length: count }, (_, child) =>
      this.nodeAt(this.pointer(table, OPENING_BYTES + child * row + NAME_BYTES)),
    );
  }

  private dataOf(header: Uint8Array, name: string, typeName: string): Numbers {
    const type = TYPES.get(typeName);
    const rank = this.hex(header, 128, 2);
    if (!type || rank > 12) throw damaged(this.file, `"${name}" holds no array of a known type`);
    let size = rank > 0 ? type.bytes : 0;
    for (let axis = 0; axis < rank; axis++)
      size *= this.isVersionA ? this.hex(header, 130 + 8 * axis, 8) : this.binary(header, 130 + 8 * axis, 8);
    this.allow(0, size);
    const bytes = new Uint8Array(size);
    let filled = 0;
    for (const start of size > 0 ? this.chunksOf(header) : []) {
      const end = this.pointer(this.recordAt(start, OPENING_BYTES, "DaTa"), 4);
      const piece = bytes.subarray(filled, filled + Math.max(0, end - start - OPENING_BYTES));
      this.fill(piece, start + OPENING_BYTES);
      filled += piece.length;
    }
    if (filled < size) throw damaged(this.file, `"${name}" holds less data than it counts`);
    if (!this.isLittleEndian) reverseEach(bytes, type.bytes);
    return type.view(bytes.buffer);
  }

  /** An array that grew after it was written lies in several chunks, which a table lists by start and end. */
  private chunksOf(header: Uint8Array): number[] {
    const count = this.hex(header, 226, 4);
    if (count <= 1) return count === 0 ? [] : [this.pointer(header, 230)];
    const table = this.recordAt(this.pointer(header, 230), OPENING_BYTES + 2 * POINTER_BYTES * count, "DCtb");
    return Array.from({ length: count }, (_, chunk) =>
      this.pointer(table, OPENING_BYTES + 2 * POINTER_BYTES * chunk),
    );
  }

  /** A block's number in 8 bytes, and an offset into it in 4. */
  private pointer(bytes: Uint8Array, at: number): number {
    return this.isVersionA
      ? this.hex(bytes, at, 8) * BLOCK_BYTES + this.hex(bytes, at + 8, 4)
      : this.binary(bytes, at, 8) * BLOCK_BYTES + this.binary(bytes, at + 8, 4);
  }

  private hex(bytes: Uint8Array, at: number, length: number): number {
    const digits = letters(bytes, at, length);
    if (/^[\da-f]+$/i.test(digits)) return Number.parseInt(digits, 16);
    throw damaged(this.file, "a count or a pointer is no number");
  }

  private binary(bytes: Uint8Array, at: number, length: number): number {
    let value = 0;
    for (let position = 0; position < length; position++)
      value = 256 * value + bytes[at + (this.isLittleEndian ? length - 1 - position : position)];
    return value;
  }

  private recordAt(position: number, length: number, tag: string): Uint8Array {
    const bytes = this.bytesAt(position, length);
    if (letters(bytes, 0, 4) === tag) return bytes;
    throw damaged(this.file, `the record at byte ${position} lacks its tag ${tag}`);
  }

  private bytesAt(position: number, length: number): Uint8Array {
    this.allow(position, length);
    const bytes = new Uint8Array(length);
    this.fill(bytes, position);
    return bytes;
  }

  private allow(position: number, length: number): void {
    if (position + length > this.source.size) throw this.truncated();
    this.bytesAllowed -= length;
    if (this.bytesAllowed < 0) throw damaged(this.file, "its nodes share their records");
  }

  private fill(target: Uint8Array, position: number): void {
    if (position + target.length > this.source.size) throw this.truncated();
    for (let at = 0; at < target.length; ) {
      const count = this.source.readAt(target.subarray(at), position + at);
      if (count === 0) throw this.truncated();
      at += count;
    }
  }

  private truncated(): InputError {
    return new InputError(
      `${this.file}: a record lies past the end of the file. It is truncated or damaged: copy or export it again.`,
    );
  }
}

function reverseEach(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}
