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

export function getWord(words: usize, index: i32): i32 {
  return load<i32>(words + <usize>(index << 2));
}

export function putWord(words: usize, index: i32, value: i32): void {
  store<i32>(words + <usize>(index << 2), value);
}

export function clear(vector: usize, length: i32): void {
  for (let p = vector; p < at(vector, length); p += 16) v128.store(p, f64x2.splat(0));
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dot(a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let i: usize = 0; i < at(0, length); i += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a + i), v128.load(b + i)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
  }
  return total(f64x2.add(even, odd));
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
  for (let i: usize = 0; i < at(0, length); i += 32) {
    v128.store(y + i, f64x2.add(v128.load(y + i), f64x2.mul(v128.load(a + i), v128.load(b + i))));
    const upper = f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16));
    v128.store(y + i, f64x2.add(v128.load(y + i, 16), upper), 16);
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

/** y = a ∘ b, and the sum of that. */
export function multiplyAndSum(y: usize, a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let i: usize = 0; i < at(0, length); i += 32) {
    const lower = f64x2.mul(v128.load(a + i), v128.load(b + i));
    const upper = f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16));
    v128.store(y + i, lower);
    v128.store(y + i, upper, 16);
    even = f64x2.add(even, lower);
    odd = f64x2.add(odd, upper);
  }
  return total(f64x2.add(even, odd));
}

/** Takes the unit vector `q` out of four consecutive vectors, and writes how much each had of it. */
export function projectOutOfFour(q: usize, first: usize, length: i32, projections: usize): void {
  const bytes = at(0, length);
  const second = first + bytes;
  const third = second + bytes;
  const fourth = third + bytes;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(q + i);
    a = f64x2.add(a, f64x2.mul(x, v128.load(first + i)));
    b = f64x2.add(b, f64x2.mul(x, v128.load(second + i)));
    c = f64x2.add(c, f64x2.mul(x, v128.load(third + i)));
    d = f64x2.add(d, f64x2.mul(x, v128.load(fourth + i)));
  }
  put(projections, 0, total(a));
  put(projections, 1, total(b));
  put(projections, 2, total(c));
  put(projections, 3, total(d));
  a = v128.load64_splat(projections);
  b = v128.load64_splat(projections, 8);
  c = v128.load64_splat(projections, 16);
  d = v128.load64_splat(projections, 24);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(q + i);
    v128.store(first + i, f64x2.sub(v128.load(first + i), f64x2.mul(a, x)));
    v128.store(second + i, f64x2.sub(v128.load(second + i), f64x2.mul(b, x)));
    v128.store(third + i, f64x2.sub(v128.load(third + i), f64x2.mul(c, x)));
    v128.store(fourth + i, f64x2.sub(v128.load(fourth + i), f64x2.mul(d, x)));
  }
}

/** y = Σ factors[j] · (vector j after `first`). Eight entries go at once, so up to four past y are written. */
export function combine(y: usize, factors: usize, count: i32, first: usize, length: i32): void {
  const bytes = at(0, length);
  const end = at(factors, count);
  for (let i: usize = 0; i < bytes; i += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let factor = factors, x = first + i; factor < end; factor += 8, x += bytes) {
      const both = v128.load64_splat(factor);
      a = f64x2.add(a, f64x2.mul(both, v128.load(x)));
      b = f64x2.add(b, f64x2.mul(both, v128.load(x, 16)));
      c = f64x2.add(c, f64x2.mul(both, v128.load(x, 32)));
      d = f64x2.add(d, f64x2.mul(both, v128.load(x, 48)));
    }
    v128.store(y + i, a);
    v128.store(y + i, b, 16);
    v128.store(y + i, c, 32);
    v128.store(y + i, d, 48);
  }
}
