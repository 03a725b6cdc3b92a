import { END } from "./byte-reader.ts";
import type { Scanner } from "./scanner.ts";

export const [OPEN, CLOSE, QUOTE, BACKSLASH] = Array.from('()"\\', (letter) => letter.charCodeAt(0));

export function expectByte(scanner: Scanner, byte: number): void {
  if (scanner.skipSpace() !== byte) throw scanner.unexpected(`"${String.fromCharCode(byte)}"`);
  scanner.next();
}

export function nextHex(scanner: Scanner, what: string): number {
  scanner.skipSpace();
  return scanner.integer(what, 16);
}

export interface ZoneHeader {
  /** Zone 0 declares the totals. */
  zone: number;
  first: number;
  count: number;
  type?: number;
  /** A node zone's dimension, or the kind of a zone's faces or cells. */
  kind?: number;
}

export function readZoneHeader(scanner: Scanner): ZoneHeader {
  expectByte(scanner, OPEN);
  const [zone, first, last] = ["a zone", "a first index", "a last index"].map((what) =>
    nextHex(scanner, what),
  );
  const rest: number[] = [];
  while (scanner.skipSpace() !== CLOSE && rest.length < 8) rest.push(nextHex(scanner, 'a type or ")"'));
  expectByte(scanner, CLOSE);
  return { zone, first, count: last === 0 ? 0 : last - first + 1, type: rest[0], kind: rest[1] };
}

/** Passes the rest of an open section. Its Scheme strings and letters may hold parentheses. */
export function skipSection(scanner: Scanner): void {
  skipBalanced(scanner, (byte) => {
    if (byte === BACKSLASH) scanner.next();
    if (byte === QUOTE) skipString(scanner, true);
  });
}

/** A comment is either quoted, with paths that may end in "\", or free text with stray quotes. */
export function skipComment(scanner: Scanner): void {
  while (scanner.skipSpace() === QUOTE) {
    scanner.next();
    skipString(scanner, false);
  }
  skipBalanced(scanner, () => {});
}

function skipBalanced(scanner: Scanner, onByte: (byte: number) => void): void {
  const { line } = scanner;
  for (let depth = 1; depth > 0; ) {
    const byte = scanner.next();
    if (byte === END) throw scanner.truncated(`the ")" of a section open since line ${line}`);
    if (byte === OPEN) depth++;
    else if (byte === CLOSE) depth--;
    else onByte(byte);
  }
}

function skipString(scanner: Scanner, hasEscapes: boolean): void {
  for (let byte = scanner.next(); byte !== QUOTE && byte !== END; byte = scanner.next()) {
    if (hasEscapes && byte === BACKSLASH) scanner.next();
  }
}

/** Raw bytes may look like anything, so a binary section that is not read is passed by the words that end it. */
export function skipBinaryBody(scanner: Scanner): void {
  const closing = "End of Binary Section";
  for (
    let byte = scanner.peek();
    byte !== closing.charCodeAt(0) || scanner.ahead(closing.length) !== closing;
    byte = scanner.peek()
  ) {
    if (scanner.next() === END) throw scanner.truncated(`"${closing}"`);
  }
}
