import { DECLARATIONS, FACTORIES, type Functions } from "./library.generated.ts";
import { stateDeclarations } from "./state.ts";
import { float } from "./template.ts";

export type { Functions };

/**
 * What a case supplies for a name that a .wgsl file declares as `@given`: a constant; for a function, the name of the
 * one that stands for it; or where the two back ends need different things, one for each.
 */
export type Given = number | boolean | number[] | string | { wgsl: string; f64: unknown };
export type Givens = Record<string, Given>;

const NAME = /\/\/.*|\.\w+|\b([A-Z]\w*|\w+(?=\())/g;
const DEFINITION = /\b(?:fn|const|alias|struct) (\w+)/g;
const LOOP = /for \(var (\w+) = ([\w +]+); \1 < (\w+); \1\+\+\) \{/;

/** The functions of the .wgsl files, for one case: as WGSL for the kernels, and in f64 for the host. */
export class Library {
  private readonly givens: Givens;
  private readonly variableCount: number;
  private readonly dimension: number;
  private readonly linked = new Map<string, unknown>();

  constructor(givens: Givens & { VARIABLES: number; DIMENSION: number }) {
    this.givens = givens;
    this.variableCount = givens.VARIABLES;
    this.dimension = givens.DIMENSION;
  }

  with(more: Givens): Library {
    return new Library({ ...this.givens, ...more, VARIABLES: this.variableCount, DIMENSION: this.dimension });
  }

  /** Libraries with the same key link the same WGSL. */
  get key(): string {
    return JSON.stringify(this.givens);
  }

  /** A vector or a struct that the function returns lasts until its next call. */
  f64<Name extends keyof Functions>(name: Name): Functions[Name] {
    return this.use(name) as Functions[Name];
  }

  /** A kernel's code, after all that it uses of the library. */
  wgsl(code: string): string {
    const own = new Set(Array.from(code.matchAll(DEFINITION), ([, name]) => name));
    const state = stateDeclarations(this.variableCount, this.dimension);
    const needed: string[] = [];
    const link = (text: string): string =>
      text.replace(NAME, (match, written?: string) => {
        if (!written || own.has(written)) return match;
        const name = this.target(written);
        const declaration = own.has(name) ? undefined : (state[name] ?? this.declaration(name));
        if (declaration === undefined) return name;
        own.add(name);
        needed.push(link(declaration));
        return name;
      });
    const linked = link(code);
    return [...needed, linked].join("\n");
  }

  private target(name: string): string {
    const given = this.givens[name];
    return typeof given === "string" ? this.target(given) : name;
  }

  private given(name: string): Given {
    if (this.givens[name] === undefined) throw new Error(`The case gives nothing for ${name}.`);
    return this.givens[name];
  }

  private use(written: string): unknown {
    const name = this.target(written);
    const variants = DECLARATIONS[name].f64;
    if (!variants) {
      const given = this.given(name);
      return Array.isArray(given) ? Float64Array.from(given) : typeof given === "object" ? given.f64 : given;
    }
    const factory = FACTORIES[variants[(this.variableCount === 1 ? 2 : 0) + this.dimension - 2]];
    if (!this.linked.has(name))
      this.linked.set(
        name,
        factory((other) => this.use(other)),
      );
    return this.linked.get(name);
  }

  private declaration(name: string): string | undefined {
    if (!Object.hasOwn(DECLARATIONS, name)) return undefined;
    const { wgsl, type } = DECLARATIONS[name];
    if (wgsl) return this.unrolled(wgsl);
    const given = this.given(name);
    if (Array.isArray(given)) return `const ${name} = array(${given.map(float).join(", ")});`;
    return typeof given === "object"
      ? given.wgsl
      : `const ${name} = ${type === "f32" ? float(Number(given)) : given};`;
  }

  /** Constant indices keep arrays in registers. */
  private unrolled(code: string): string {
    const match = LOOP.exec(code);
    if (!match) return code;
    const [head, counter, ...bounds] = match;
    const start = match.index + head.length;
    let end = start;
    for (let depth = 1; depth > 0; end++) depth += Number(code[end] === "{") - Number(code[end] === "}");
    const [first, last] = bounds.map((sum) =>
      sum.split(" + ").reduce((total, term) => total + Number(this.givens[term] ?? term), 0),
    );
    const passes = Array.from(
      { length: Math.max(0, last - first) },
      (_, i) => `{ const ${counter} = ${first + i};${code.slice(start, end)}`,
    );
    return this.unrolled(code.slice(0, match.index) + passes.join("\n  ") + code.slice(end));
  }
}
