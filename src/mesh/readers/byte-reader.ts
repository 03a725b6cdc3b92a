import { InputError } from "../../common/errors.ts";
import { decodeText } from "../../common/text.ts";
import { type ByteSource, narrowSource } from "./byte-source.ts";

export const END = -1;
const BUFFER_BYTES = 1 << 16;
/** Longer lines of names or keywords are cut to this length. */
const LINE_BYTES = 4096;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;

/** A window on a file that knows its line, and words the file's faults. */
export class ByteReader {
  readonly file: string;
  line = 1;
  /** Lines mean nothing in a binary file, so its faults name the byte. */
  isBinary = false;
  isLittleEndian = true;
  /** A zero follows the last byte, which ends any scan for digits. */
  protected readonly bytes = new Uint8Array(BUFFER_BYTES + 1);
  protected at = 0;
  protected end = 0;
  private readonly view = new DataView(this.bytes.buffer);
  private readonly source: ByteSource;
  private passed = 0;
  private isDrained = false;

  constructor(source: ByteSource, file: string) {
    this.source = narrowSource(source);
    this.file = file;
    while (this.ahead(3) === "\xef\xbb\xbf") this.at += 3;
  }

  /** Brings `count` bytes into the window, or all that are left, and says whether there were enough. */
  protected has(count: number): boolean {
    return this.end - this.at >= count || this.refill(count);
  }

  private refill(count: number): boolean {
    if (this.isDrained) return false;
    this.bytes.copyWithin(0, this.at, this.end);
    this.passed += this.at;
    this.end -= this.at;
    this.at = 0;
    while (this.end < count && !this.isDrained) {
      const read = this.source.read(this.bytes.subarray(this.end, BUFFER_BYTES));
      this.end += read;
      this.isDrained = read === 0;
    }
    this.bytes[this.end] = 0;
    return this.end >= count;
  }

  peek(): number {
    return this.has(1) ? this.bytes[this.at] : END;
  }

  /** The coming bytes as Latin-1 letters, without passing them. */
  ahead(count: number): string {
    this.has(count);
    const bytes = this.bytes.subarray(this.at, Math.min(this.end, this.at + count));
    return Reflect.apply(String.fromCharCode, undefined, bytes);
  }

  next(): number {
    if (!this.has(1)) return END;
    const byte = this.bytes[this.at++];
    if (byte === LINE_FEED || (byte === RETURN && !this.continuesLineEnd())) this.line++;
    return byte;
  }

  /** CR LF is one line end, and so is the CR CR LF of a file converted twice. */
  private continuesLineEnd(): boolean {
    this.has(2);
    const byte = this.bytes[this.at];
    return byte === LINE_FEED || (byte === RETURN && this.bytes[this.at + 1] === LINE_FEED);
  }

  /** Passes white space and control codes, and returns the byte after them. */
  skipSpace(): number {
    for (let byte = this.peek(); ; byte = this.peek()) {
      if (byte > SPACE || byte === END) return byte;
      this.next();
    }
  }

  /** Passes white space within the line, and says whether anything else is left on it. */
  hasMoreOnLine(): boolean {
    for (let byte = this.peek(); byte <= SPACE; byte = this.peek()) {
      if (byte === LINE_FEED || byte === RETURN || byte === END) return false;
      this.at++;
    }
    return true;
  }

  /** Moves to the line's end, without passing it. */
  skipRestOfLine(): void {
    while (this.hasMoreOnLine()) this.at++;
  }

  /** Passes a line end that binary data follows. */
  enterNextLine(): void {
    this.skipRestOfLine();
    if (this.next() === RETURN && this.peek() === LINE_FEED) this.next();
  }

  /** The text up to the line's end or one of `stops`, trimmed. */
  text(stops = ""): string {
    this.has(LINE_BYTES);
    const start = this.at;
    const limit = Math.min(this.end, start + LINE_BYTES);
    for (; this.at < limit; this.at++) {
      const byte = this.bytes[this.at];
      if (byte === LINE_FEED || byte === RETURN || stops.includes(String.fromCharCode(byte))) break;
    }
    // Control codes in a name would reach the user's terminal.
    return decodeText(this.bytes.subarray(start, this.at))
      .replace(/\p{Cc}/gu, " ")
      .trim();
  }

  int32(): number {
    return this.view.getInt32(this.take(4), this.isLittleEndian);
  }

  /** Exact up to 2⁵³. */
  unsigned(byteCount: number): number {
    const first = this.int32() >>> 0;
    if (byteCount === 4) return first;
    const second = this.int32() >>> 0;
    return this.isLittleEndian ? first + second * 2 ** 32 : first * 2 ** 32 + second;
  }

  signed(byteCount: number): number {
    return byteCount === 4 ? this.int32() : Number(this.view.getBigInt64(this.take(8), this.isLittleEndian));
  }

  float(byteCount: number): number {
    return byteCount === 4 ? this.view.getFloat32(this.take(4), this.isLittleEndian) : this.float64();
  }

  float64(): number {
    return this.view.getFloat64(this.take(8), this.isLittleEndian);
  }

  private take(count: number): number {
    if (!this.has(count)) throw this.truncated("more binary data");
    this.at += count;
    return this.at - count;
  }

  /** Refuses a header's count at once if its items, at `leastBytes` each, cannot fit in the rest of the file. */
  checkCount(count: number, leastBytes: number, items: string): number {
    const left = this.source.size - this.passed - this.at;
    if (count < 0) throw this.fault(`the count of ${items} is ${count}. Mend it, or export the mesh again.`);
    if (count * leastBytes <= left) return count;
    throw this.fault(
      `the header counts ${count} ${items}, but the rest of the file cannot hold so many. ` +
        "The file is truncated or the count is wrong: copy or export it again.",
    );
  }

  get location(): string {
    return `${this.file}, ${this.isBinary ? `byte ${this.passed + this.at}` : `line ${this.line}`}`;
  }

  fault(message: string): InputError {
    return new InputError(`${this.location}: ${message}`);
  }

  truncated(expected: string): InputError {
    return this.fault(
      `the file ends where ${expected} should follow. It is truncated: copy or export it again.`,
    );
  }

  unexpected(
    expected: string,
    remedy = "Mend this line or the count above it, or export the mesh again.",
  ): InputError {
    const hasMore = this.hasMoreOnLine();
    if (this.peek() === END) return this.truncated(expected);
    const found = hasMore
      ? JSON.stringify(this.ahead(32).split(/\s/)[0]).replace(/[^ -~]/g, "?")
      : "the line's end";
    return this.fault(
      `expected ${expected}, but found ${found}. ${this.isBinary ? "Export the mesh again." : remedy}`,
    );
  }
}
