import { getBOMEncoding } from "@exodus/bytes/encoding-lite.js";

/** A file's bytes, a piece at a time, so that its size is not bound by that of a string or a buffer. */
export interface ByteSource {
  /** No more bytes than this will come; infinite for a pipe. */
  readonly size: number;
  /** Fills the start of `target` and returns the number of bytes, which is zero only at the end. */
  read(target: Uint8Array): number;
  /** The same from any position, which leaves `read` where it is. A pipe or a compressed file has none. */
  readAt?(target: Uint8Array, position: number): number;
}

const PIECE_BYTES = 1 << 16;

/** The same bytes, or UTF-8 where the source is UTF-16. */
export function narrowSource(source: ByteSource): ByteSource {
  const buffer = new Uint8Array(PIECE_BYTES);
  const nextPiece = (least: number): Uint8Array => {
    let length = 0;
    for (let count = 1; count > 0 && length < least; length += count)
      count = source.read(buffer.subarray(length));
    return buffer.subarray(0, length);
  };
  let pending = nextPiece(4);
  const decoder = new TextDecoder(getBOMEncoding(pending) ?? "utf-8");
  const wide = decoder.encoding !== "utf-8";
  const narrow = (piece: Uint8Array): Uint8Array =>
    wide ? new TextEncoder().encode(decoder.decode(piece, { stream: true })) : piece;
  pending = narrow(pending);
  return {
    // Letters that grow in UTF-8 occur in names alone, beside far more digits that shrink.
    size: source.size,
    read(target) {
      if (pending.length === 0 && !wide) return source.read(target);
      // Four bytes of UTF-16 always complete a letter.
      if (pending.length === 0) pending = narrow(nextPiece(4));
      const count = Math.min(pending.length, target.length);
      target.set(pending.subarray(0, count));
      pending = pending.subarray(count);
      return count;
    },
  };
}
