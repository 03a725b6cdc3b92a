import { ByteReader } from "./byte-reader.ts";

/** No number is longer than this, so one look at the window covers it. */
const NUMBER_BYTES = 512;
const [PLUS, MINUS, POINT, ZERO] = Array.from("+-.0", (letter) => letter.charCodeAt(0));
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function byteTable(value: (letter: string) => number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => value(String.fromCharCode(byte)));
}

const DIGITS = byteTable((letter) => (/[0-9a-f]/i.test(letter) ? Number.parseInt(letter, 16) : 255));
const ENDS_NUMBER = byteTable((letter) => Number(letter <= " " || "(){}%".includes(letter)));
const STARTS_EXPONENT = byteTable((letter) => Number("eEdDqQ".includes(letter)));

/** Reads numbers straight from the bytes. Each stays on its line; `what` names it in an error. */
export class Scanner extends ByteReader {
  integer(what: string, base = 10): number {
    const start = this.firstDigit();
    const { bytes } = this;
    const sign = bytes[this.at];
    let at = start;
    let value = 0;
    for (; DIGITS[bytes[at]] < base; at++) value = value * base + DIGITS[bytes[at]];
    if (at === start || !ENDS_NUMBER[bytes[at]] || value > Number.MAX_SAFE_INTEGER)
      throw this.unexpected(what);
    this.at = at;
    return sign === MINUS ? 0 - value : value;
  }

  /** Correctly rounded, and finite. Exponents may be written as in Fortran: 1.0D-3, 1.0-100. */
  real(what: string): number {
    const start = this.firstDigit();
    const { bytes } = this;
    const sign = bytes[this.at];
    let at = start;
    let digits = 0;
    let point = -1;
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0) point = at;
      else break;
    }
    const power = point < 0 ? 0 : point + 1 - at;
    if (at - start === (point < 0 ? 0 : 1) || at - start > NUMBER_BYTES - 16) throw this.notReal(what);
    const end = this.exponentEnd(at);
    if (!ENDS_NUMBER[bytes[end]]) throw this.notReal(what);
    const exponent = this.exponent(at, end);
    const total = power + exponent;
    let value: number;
    // With both factors exact, one operation rounds correctly (Clinger, 1990).
    if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(total) < POWERS_OF_TEN.length) {
      value = total < 0 ? digits / POWERS_OF_TEN[-total] : digits * POWERS_OF_TEN[total];
    } else {
      value = Number(`${this.ahead(at - this.at).slice(start - this.at)}e${exponent}`);
      if (!Number.isFinite(value)) throw this.notReal(what);
    }
    this.at = end;
    return sign === MINUS ? 0 - value : value;
  }

  /** Moves to the next number, brings it into the window, and returns the place after its sign. */
  private firstDigit(): number {
    this.hasMoreOnLine();
    this.has(NUMBER_BYTES);
    const first = this.bytes[this.at];
    return first === MINUS || first === PLUS ? this.at + 1 : this.at;
  }

  /** Where the exponent that starts at `start` ends, which is `start` if there is none. */
  private exponentEnd(start: number): number {
    const { bytes } = this;
    const hasLetter = STARTS_EXPONENT[bytes[start]];
    let first = start + hasLetter;
    if (bytes[first] === MINUS || bytes[first] === PLUS) first++;
    let end = first;
    while (DIGITS[bytes[end]] < 10 && end < first + 8) end++;
    return (hasLetter ? end > first : end === first + 3) ? end : start;
  }

  private exponent(start: number, end: number): number {
    let sign = 1;
    let value = 0;
    for (let at = start; at < end; at++) {
      if (this.bytes[at] === MINUS) sign = -1;
      else if (DIGITS[this.bytes[at]] < 10) value = value * 10 + DIGITS[this.bytes[at]];
    }
    return sign * value;
  }

  private notReal(what: string): Error {
    const hasComma = /^[-+]?\d*,\d/.test(this.ahead(32));
    return this.unexpected(
      `${what} (a finite number)`,
      hasComma ? "Write decimals with a point, and part numbers with spaces." : undefined,
    );
  }
}
