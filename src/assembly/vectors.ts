// Vectors of f64 at byte addresses, with lengths that are multiples of four.

export function at(vector: usize, index: i32): usize {
  return vector + <usize>(index << 3);
}

export function get(vector: usize, index: i32): f64 {
  return load<f64>(at(vector, index));
}

export function put(vector: usize, index: i32, value: f64): void {
  store<f64>(at(vector, index), value);
}

export function clear(vector: usize, length: i32): void {
  for (let p = vector; p < at(vector, length); p += 16) v128.store(p, f64x2.splat(0));
}

export function dot(a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let i: usize = 0; i < at(0, length); i += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a + i), v128.load(b + i)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
  }
  const sum = f64x2.add(even, odd);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** y += factor · x */
export function addScaled(y: usize, factor: f64, x: usize, length: i32): void {
  const both = f64x2.splat(factor);
  for (let i: usize = 0; i < at(0, length); i += 32) {
    v128.store(y + i, f64x2.add(v128.load(y + i), f64x2.mul(both, v128.load(x + i))));
    v128.store(y + i, f64x2.add(v128.load(y + i, 16), f64x2.mul(both, v128.load(x + i, 16))), 16);
  }
}

/** y += a ∘ b */
export function addProduct(y: usize, a: usize, b: usize, length: i32): void {
  for (let i: usize = 0; i < at(0, length); i += 16) {
    v128.store(y + i, f64x2.add(v128.load(y + i), f64x2.mul(v128.load(a + i), v128.load(b + i))));
  }
}

/** y = factor · y + shift */
export function scaleAndShift(y: usize, factor: f64, shift: f64, length: i32): void {
  for (let p = y; p < at(y, length); p += 16) {
    v128.store(p, f64x2.add(f64x2.mul(f64x2.splat(factor), v128.load(p)), f64x2.splat(shift)));
  }
}

/** y = a ∘ b. Any even length will do. */
export function multiply(y: usize, a: usize, b: usize, length: i32): void {
  for (let i: usize = 0; i < at(0, length); i += 16)
    v128.store(y + i, f64x2.mul(v128.load(a + i), v128.load(b + i)));
}
