// The values of WGSL expressions, as pieces of JavaScript.
//
// A scalar is { js }. A vector is { size, at(i) }, and is only computed where it is stored. A State is a vector
// whose size is "VARIABLES": its first variables are unrolled, and at("i") stands for each of the rest in a loop. An array or
// a struct is { type, ref }, or { type, parts } before it is stored. Whatever lies in a variable has a `ref`.

export const scalar = (js) => ({ js: String(js) });
export const isNumber = ({ js }) => /^\d+$/.test(js);
export const vector = (components) => ({ size: components.length, at: (i) => components[i] });
export const componentsOf = (value) =>
  value.size ? Array.from({ length: value.size }, (_, i) => value.at(i)) : [value.js];

/** WGSL's functions that act on each component. */
export const BY_COMPONENT = {
  ...Object.fromEntries(
    ["abs", "sqrt", "min", "max", "pow", "exp", "log", "sign"].map((name) => [
      name,
      (...x) => `Math.${name}(${x})`,
    ]),
  ),
  lesser: (a, b) => `Math.min(${a}, ${b})`,
  greater: (a, b) => `Math.max(${a}, ${b})`,
  times: (a, b) => `(${a} * ${b})`,
  clamp: (x, low, high) => `Math.min(Math.max(${x}, ${low}), ${high})`,
  saturate: (x) => `Math.min(Math.max(${x}, 0), 1)`,
  mix: (a, b, t) => `(${a} + (${b} - ${a}) * ${t})`,
  select: (no, yes, test) => `(${test} ? ${yes} : ${no})`,
  f32: (x) => `(+${x})`,
};

const dot = (a, b) =>
  `(${componentsOf(a)
    .map((x, i) => `${x} * ${b.at(i)}`)
    .join(" + ")})`;

/** The rest of WGSL's functions that are in use, and those of src/wgsl/state.ts. `out` is the `Translator`. */
export const INTRINSICS = {
  dot: (_, a, b) => scalar(dot(a, b)),
  length: (out, a) => scalar(`Math.sqrt(${dot(...Array(2).fill(out.keep(a)))})`),
  to_vec3: (_, v) => vector([...componentsOf(v), "0"].slice(0, 3)),
  to_vector: (out, v) => vector(componentsOf(v).slice(0, out.dimension)),
  is_finite: (_, x) => scalar(`Number.isFinite(${x.js})`),
  density: (_, s) => scalar(s.at(0)),
  momentum: (out, s) => vector(Array.from({ length: out.dimension }, (_, axis) => s.at(axis + 1))),
  energy: (out, s) => scalar(s.at(out.dimension + 1)),
  conserved: (_, rho, m, e) => ({
    size: "VARIABLES",
    at: (i) => [rho.js, ...componentsOf(m), e.js][i] ?? "0",
  }),
  variable: (out, s, k) =>
    scalar(isNumber(k) && k.js < out.unrolled ? s.at(Number(k.js)) : `${out.inMemory(s).ref}[${k.js}]`),
  with_variable(out, s, k, value) {
    if (isNumber(k) && k.js < out.unrolled)
      return { size: "VARIABLES", at: (i) => (i === Number(k.js) ? value.js : s.at(i)) };
    const copy = out.copy(s);
    out.lines.push(`${copy.ref}[${k.js}] = ${value.js};`);
    return copy;
  },
};
