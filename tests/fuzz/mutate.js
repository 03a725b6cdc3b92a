/** Numbers at the edges of what counts, indices and coordinates can hold. */
// biome-ignore format: a table
const NUMBERS = [
  "0", "1", "2", "3", "4", "5", "7", "-1", "-2", "20", "255", "65536", "49999999", "499999999", "2147483647",
  "2147483648", "-2147483649", "4294967297", "9007199254740993", "2faf07f", "7fffffff", "ffffffff", "0.5", "1e9",
  "1e-17", "1e150", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf", "null", "",
];
const WORDS = [0, 1, 2, 3, 22, 23, 255, 65536, 49_999_999, 499_999_999, 2 ** 31 - 1, -(2 ** 31), -1, -2];
const REALS = [0, 1e-320, 1e-17, 1e150, 1e308, -1e308, Number.NaN, Infinity];
const MARKS = [..."(){}[]<>\"'$%=;,.-+*/\\!?:^ \n\r\0", "/*", "//", "__proto__", "constructor"];

/** Marsaglia's xorshift, from a scrambled seed. `below(n)` is a whole number from 0 to n − 1. */
export function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const below = (count) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((Math.imul(state, 0x2c1b3c6d) >>> 0) / 2 ** 32) * count);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const splice = (bytes, start, end, ...inserted) =>
  Buffer.concat([
    bytes.subarray(0, start),
    ...inserted.map((piece) => Buffer.from(piece)),
    bytes.subarray(end),
  ]);

function overwrite(bytes, at, array, { below }) {
  const piece = Buffer.from(array.buffer);
  return splice(bytes, at, at + piece.length, below(4) ? piece : piece.reverse());
}

function lineAt(bytes, at) {
  return [bytes.lastIndexOf(10, at) + 1, bytes.indexOf(10, at + 1) + 1 || bytes.length];
}

function replaceNumber(bytes, at, { below, pick }) {
  const found = /-?\d[\d.e-]*/.exec(bytes.toString("latin1", at, at + 200));
  if (!found) return bytes;
  const start = at + found.index;
  const number = below(3) ? pick(NUMBERS) : String(Number(found[0]) + pick([-1, 1]));
  return splice(bytes, start, start + found[0].length, number);
}

/** Each takes the bytes, a place in them and the dice, and leaves the bytes as they are. */
const EDITS = [
  replaceNumber,
  replaceNumber,
  replaceNumber,
  (bytes, at, { below }) => splice(bytes, at, at + 1, [bytes[at] ^ (1 << below(8))]),
  (bytes, at, { below }) => splice(bytes, at, at + 1, [below(256)]),
  (bytes, at, roll) => overwrite(bytes, at, Int32Array.of(roll.pick(WORDS)), roll),
  (bytes, at, roll) => overwrite(bytes, at, Float64Array.of(roll.pick(REALS)), roll),
  (bytes, at, { below }) => splice(bytes, at, at + 1 + below(16)),
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, { below, pick }) => splice(bytes, at, at + below(2), pick(MARKS).repeat(below(20) ? 1 : 5000)),
  (bytes, at) => splice(bytes, ...lineAt(bytes, at)),
  (bytes, at, { below }) => {
    const [start, end] = lineAt(bytes, at);
    const other = bytes.subarray(...lineAt(bytes, below(bytes.length)));
    return splice(bytes, start, below(2) ? start : end, other);
  },
  (bytes, at, { below }) => {
    const from = below(bytes.length);
    const piece = bytes.subarray(from, from + 1 + below(below(4) ? 12 : 400));
    return splice(bytes, at, below(3) ? at + piece.length : at, piece);
  },
];

/** Containers are mostly padding, so a place is drawn again while it lies in a run of one byte. */
function rankIn(bytes, { below }) {
  let at = below(bytes.length);
  for (let tries = 0; tries < 8 && bytes[at - 2] === bytes[at] && bytes[at + 2] === bytes[at]; tries++)
    at = below(bytes.length);
  return at;
}

/** One to three edits. */
export function mutateBytes(original, roll) {
  let bytes = original;
  for (let left = roll.pick([1, 1, 2, 3]); left > 0; left--)
    bytes = roll.pick(EDITS)(bytes, rankIn(bytes, roll), roll);
  return bytes;
}

/** A mesh of several files has one of them damaged. */
export function mutateFiles(files, roll) {
  const [name, bytes] = roll.pick([...files]);
  return new Map(files).set(name, mutateBytes(bytes, roll));
}

const nodesOf = (node) => [node, ...node.children.flatMap(nodesOf)];
const copyOf = (node) => ({ ...node, children: node.children.map(copyOf) });

function changeValue({ data = new Int32Array(1) }, { below, pick }) {
  const at = below(data.length);
  if (data instanceof BigInt64Array)
    return { data: data.map((x, i) => (i === at ? BigInt(pick(WORDS)) : x)) };
  const value = pick([data[at] + 1, data[at] - 1, below(30), pick(WORDS), pick(REALS)]);
  return { data: data.map((x, i) => (i === at ? value : x)) };
}

/** Each gives a node's new fields, from it, the dice and another node. */
const NODE_EDITS = [
  changeValue,
  changeValue,
  changeValue,
  ({ data }, { below }) => ({ data: data?.slice(0, below(data.length)) }),
  ({ data = [] }, roll) => changeValue({ data: Float64Array.from(data, Number) }, roll),
  (_, __, { data }) => ({ data }),
  (_, __, { name, label }) => ({ name, label }),
  (_, __, other) => copyOf(other),
  () => ({ label: "", name: "other" }),
  () => ({ isLink: true }),
  ({ children }, _, other) => ({ children: [...children, copyOf(other)] }),
];

/** A CGNS tree whose container will be sound, but whose content is not. */
export function mutateTree(original, roll) {
  const root = copyOf(original);
  for (let left = roll.pick([1, 1, 2, 3]); left > 0; left--) {
    const nodes = nodesOf(root);
    const node = roll.pick(nodes);
    Object.assign(node, roll.pick(NODE_EDITS)(node, roll, roll.pick(nodes)));
  }
  return root;
}
