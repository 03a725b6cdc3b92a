export { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";

const indices = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** Unrolls a loop. Constant indices keep arrays in registers. */
export const unroll = (count: number, line: (i: number) => string): string =>
  indices(count).map(line).join("\n");

export const list = (count: number, item: (i: number) => string, separator = ", "): string =>
  indices(count).map(item).join(separator);

/**
 * A loop that takes at least one pass. Software adapters run the body of a `for` once more, masked, before they
 * see that it has ended.
 */
export const repeat = (counter: string, first: string, end: string, step: string, body: string): string => `{
var ${counter} = ${first};
loop {
${body}
continuing { ${counter} += ${step}; break if ${counter} >= ${end}; }
}
}`;

export const float = (value: number): string => `${Math.fround(value).toExponential(8)}f`;

/** Tables are read in texels of four words. */
export const texelsFor = (words: number): number => Math.ceil(words / 4);

/** Names for the words of consecutive texels, each loaded just before its first use. */
export class Words {
  private readonly name: string;
  private readonly loaded = new Set<number>();
  private readonly load: (texel: number) => string;

  constructor(name: string, load: (texel: number) => string) {
    this.name = name;
    this.load = load;
  }

  /** Loads those of these words' texels that no earlier call has. */
  declare(first: number, count: number): string {
    const start = first >> 2;
    return unroll(count > 0 ? texelsFor(first + count) - start : 0, (i) => {
      if (this.loaded.has(start + i)) return "";
      this.loaded.add(start + i);
      return `let ${this.name}_${start + i} = ${this.load(start + i)};`;
    });
  }

  word(index: number): string {
    return `${this.name}_${index >> 2}[${index & 3}]`;
  }

  float(index: number): string {
    return `bitcast<f32>(${this.word(index)})`;
  }
}

/** The texel that holds these f32 expressions from `4 * texel` on, padded with zeros. */
export const packTexel = (values: string[], texel: number): string =>
  `bitcast<vec4u>(vec4f(${list(4, (i) => values[4 * texel + i] ?? "0.0")}))`;
