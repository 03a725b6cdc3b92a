// Numbers as messages and reports show them.

/** 14800 as "14,800". */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Rounded to significant digits, with no trailing zeros. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** In decimal units: "41 MB". */
export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatNumber(bytes / 1000 ** power, 3)} ${units[power]}`;
}

/** With enough digits to find a place or a time again, and without binary noise. */
export function formatPrecisely(value: number): string {
  return String(Number(value.toPrecision(9)));
}

export function formatPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, formatPrecisely).join(", ")})`;
}
