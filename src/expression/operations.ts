import type { Operation } from "./expression.ts";
import { type Curve, interpolate } from "./expression.ts";

/** Fills `out` from the operands `a`, `b` and `c`, at `n` points. */
export type Kernel = (
  n: number,
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
) => void;

/** Each operation has a loop of its own, which the engine compiles to plain arithmetic with no call per point. */
// biome-ignore format: one row per operation
export const KERNELS: Record<Operation, Kernel> = {
  "+": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] + b[i]; },
  "-": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] - b[i]; },
  "*": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] * b[i]; },
  "/": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] / b[i]; },
  "<": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] < b[i] ? 1 : 0; },
  "<=": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] <= b[i] ? 1 : 0; },
  ">": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] > b[i] ? 1 : 0; },
  ">=": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] >= b[i] ? 1 : 0; },
  "==": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] === b[i] ? 1 : 0; },
  "!=": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] !== b[i] ? 1 : 0; },
  "&&": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] !== 0 && b[i] !== 0 ? 1 : 0; },
  "||": (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] !== 0 || b[i] !== 0 ? 1 : 0; },
  "!": (n, out, a) => { for (let i = 0; i < n; i++) out[i] = a[i] === 0 ? 1 : 0; },
  "?:": (n, out, a, b, c) => { for (let i = 0; i < n; i++) out[i] = a[i] !== 0 ? b[i] : c[i]; },
  negate: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = -a[i]; },
  sin: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]); },
  cos: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]); },
  tan: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.tan(a[i]); },
  asin: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.asin(a[i]); },
  acos: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.acos(a[i]); },
  atan: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.atan(a[i]); },
  atan2: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.atan2(a[i], b[i]); },
  sinh: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.sinh(a[i]); },
  cosh: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.cosh(a[i]); },
  tanh: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.tanh(a[i]); },
  exp: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]); },
  log: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.log(a[i]); },
  sqrt: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]); },
  abs: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]); },
  min: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]); },
  max: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]); },
  floor: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.floor(a[i]); },
  pow: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = b[i] === 2 ? a[i] * a[i] : a[i] ** b[i]; },
  hypot: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = hypot(a[i], b[i]); },
};

export function tableKernel(curve: Curve): Kernel {
  return (n, out, a) => {
    for (let i = 0; i < n; i++) out[i] = interpolate(curve, a[i]);
  };
}

/** `Math.hypot` is slow, and needed only where the squares leave the range of f64. */
function hypot(a: number, b: number): number {
  const square = a * a + b * b;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a, b);
}
