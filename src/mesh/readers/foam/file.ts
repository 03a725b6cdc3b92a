import { MAX_NESTING } from "../../limits.ts";
import { END } from "../byte-reader.ts";
import type { Scanner } from "../scanner.ts";

const [OPEN, CLOSE, OPEN_BRACE, CLOSE_BRACE, SEMICOLON, SLASH, STAR, QUOTE] = Array.from(
  '(){};/*"',
  (letter) => letter.charCodeAt(0),
);

/** One file of an OpenFOAM mesh, past its header. Lists of numbers may be raw bytes; all else is text. */
export class FoamFile {
  readonly scanner: Scanner;
  readonly header: Map<string, string>;
  private readonly labelBytes: number;
  private readonly scalarBytes: number;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
    this.skipSpace();
    if (scanner.ahead(8) !== "FoamFile")
      throw scanner.unexpected("the header FoamFile", "Write the mesh again.");
    this.word();
    this.header = this.dictionary();
    const arch = this.header.get("arch") ?? "";
    [this.labelBytes, this.scalarBytes] = [/label=64/.test(arch) ? 8 : 4, /scalar=32/.test(arch) ? 4 : 8];
    scanner.isBinary = this.header.get("format") === "binary";
    scanner.isLittleEndian = !arch.includes("MSB");
  }

  /** Passes white space and comments, and returns the byte after them. */
  skipSpace(): number {
    const { scanner } = this;
    for (let byte = scanner.skipSpace(); ; byte = scanner.skipSpace()) {
      const opening = byte === SLASH ? scanner.ahead(2) : "";
      if (opening === "//") scanner.skipRestOfLine();
      else if (opening === "/*") {
        scanner.next();
        scanner.next();
        for (let last = 0; byte !== END && !(last === STAR && byte === SLASH); byte = scanner.next())
          last = byte;
      } else return byte;
    }
  }

  expect(byte: number): void {
    if (this.skipSpace() !== byte) throw this.scanner.unexpected(`"${String.fromCharCode(byte)}"`);
    this.scanner.next();
  }

  /** A name, a number or a quoted string. */
  word(): string {
    const { scanner } = this;
    if (this.skipSpace() === QUOTE) {
      scanner.next();
      const text = scanner.text('"');
      this.expect(QUOTE);
      return text;
    }
    const text = scanner.text(' \t{};"');
    if (text === "") throw scanner.unexpected("a name");
    return text;
  }

  /** The first word of each entry between braces. Inner dictionaries are passed over. */
  dictionary(depth = 1): Map<string, string> {
    if (depth > MAX_NESTING)
      throw this.scanner.fault(`braces nest beyond the limit of ${MAX_NESTING} levels. Mend them.`);
    const entries = new Map<string, string>();
    this.expect(OPEN_BRACE);
    let key: string | undefined;
    for (let byte = this.skipSpace(); byte !== CLOSE_BRACE; byte = this.skipSpace()) {
      if (byte === OPEN_BRACE || byte === SEMICOLON) {
        if (byte === OPEN_BRACE) this.dictionary(depth + 1);
        else this.scanner.next();
        key = undefined;
      } else if (key === undefined) key = this.word();
      else if (entries.has(key)) this.word();
      else entries.set(key, this.word());
    }
    this.scanner.next();
    return entries;
  }

  /** The count that the next list begins with, or 0, without passing it. */
  countAhead(): number {
    this.skipSpace();
    return Number(/^\d*/.exec(this.scanner.ahead(15))?.[0]);
  }

  /**
   * Calls `readItem` for each item of `N(...)`, or of `(...)` in text. `isRaw` items follow the bracket as bytes.
   * Returns the count.
   */
  list(items: string, leastBytes: number, isRaw: boolean, readItem: () => void): number {
    const { scanner } = this;
    const count = this.skipSpace() === OPEN ? undefined : scanner.integer(`the count of ${items}`);
    return this.listBody(count, items, leastBytes, isRaw, readItem);
  }

  private listBody(
    count: number | undefined,
    items: string,
    leastBytes: number,
    isRaw: boolean,
    readItem: () => void,
  ): number {
    const { scanner } = this;
    // An empty list in binary has no brackets.
    if (count === 0 && this.skipSpace() !== OPEN) return 0;
    scanner.checkCount(count ?? 0, leastBytes, items);
    this.expect(OPEN);
    let found = 0;
    if (isRaw && scanner.isBinary) for (; found < (count ?? 0); found++) readItem();
    else for (; found !== count && this.skipSpace() !== CLOSE; found++) readItem();
    if (found < (count ?? 0))
      throw scanner.unexpected(`${(count ?? 0) - found} more of the ${count} ${items}`);
    this.expect(CLOSE);
    return found;
  }

  /** A list of labels. `N{value}` repeats one, which only the lists of a single cell do. */
  labels(items: string, take: (label: number) => void): number {
    const { scanner } = this;
    const count = this.skipSpace() === OPEN ? undefined : scanner.integer(`the count of ${items}`);
    if (count === undefined || count > 6 || this.skipSpace() !== OPEN_BRACE)
      return this.listBody(count, items, 2, true, () => take(this.label()));
    scanner.next();
    this.skipSpace();
    const value = scanner.integer("a number");
    for (let left = count; left > 0; left--) take(value);
    this.expect(CLOSE_BRACE);
    return count;
  }

  private label(): number {
    const { scanner } = this;
    const value = scanner.isBinary ? scanner.signed(this.labelBytes) : scanner.integer("a whole number");
    if (value >= -1 && value < 2 ** 31 - 1) return value;
    throw scanner.fault(`${value} is no number of a point, face or cell. Write the mesh again.`);
  }

  /** Three coordinates, which in text stand in brackets. */
  point(take: (x: number) => void): void {
    const { scanner } = this;
    if (!scanner.isBinary) this.expect(OPEN);
    for (let axis = 0; axis < 3; axis++) {
      if (!scanner.isBinary) this.skipSpace();
      const x = scanner.isBinary ? scanner.float(this.scalarBytes) : scanner.real("a coordinate");
      if (!Number.isFinite(x))
        throw scanner.fault(`a coordinate is ${x}, which is not finite. Write the mesh again.`);
      take(x);
    }
    if (!scanner.isBinary) this.expect(CLOSE);
  }

  /** Reads to the end, which is where a compressed file is checked. */
  finish(): void {
    while (this.scanner.next() !== END);
  }
}
