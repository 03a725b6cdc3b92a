import jsep from "jsep";
import { InputError } from "../common/errors.ts";
import { quote } from "../common/suggest.ts";

const MAX_LENGTH = 20_000;
const MAX_NESTING = 200;

/** The nodes of jsep's tree that mean something here. */
export type Syntax = { bracketed?: boolean } & (
  | { type: "Literal"; value: unknown; raw: string }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
);

/** jsep's parser class, which its typings leave out. */
declare class BaseParser {
  constructor(text: string);
  index: number;
  readonly expr: string;
  readonly char: string;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleToken(): Syntax | false;
  gobbleGroup(): Syntax | false;
  gobbleExpression(): Syntax | false;
  gobbleExpressions(until?: number): Syntax[];
  throwError(message: string): never;
}

/** jsep's own settings are global, so a subclass keeps our grammar from a host program that also uses it. */
class Parser extends (jsep as unknown as { Jsep: typeof BaseParser }).Jsep {
  private nesting = 0;

  /** Taking a power as part of its base's token makes it bind tighter than a sign, and to the right. */
  override gobbleToken(): Syntax | false {
    const left = super.gobbleToken();
    this.gobbleSpaces();
    const operator = ["^", "**"].find((symbol) => this.expr.startsWith(symbol, this.index));
    if (!left || !operator) return left;
    this.index += operator.length;
    const right =
      this.nested(() => this.gobbleToken()) || this.throwError(`Expected a value after ${operator}`);
    return { type: "BinaryExpression", operator: "^", left, right };
  }

  override gobbleExpression(): Syntax | false {
    return this.nested(() => super.gobbleExpression());
  }

  override gobbleGroup(): Syntax | false {
    const inner = super.gobbleGroup();
    return inner && { ...inner, bracketed: true };
  }

  /** Exactly one expression, where jsep would take a list. */
  override gobbleExpressions(until?: number): Syntax[] {
    const node = this.gobbleExpression();
    if (this.char !== "" && this.char.charCodeAt(0) !== until) {
      const hint =
        this.char === "," ? " (decimals take a point)" : this.char === "=" ? " (compare with ==)" : "";
      this.throwError(`Unexpected ${quote(this.char)}${hint}`);
    }
    return [node || this.throwError("Expected a value")];
  }

  private nested(gobble: () => Syntax | false): Syntax | false {
    if (this.nesting++ > MAX_NESTING) this.throwError(`Nesting beyond the limit of ${MAX_NESTING} levels`);
    const node = gobble();
    this.nesting--;
    return node;
  }
}

export function parseSyntax(text: string): Syntax {
  if (text.length > MAX_LENGTH) {
    throw new InputError(`the expression has ${text.length} characters, and the limit is ${MAX_LENGTH}.`);
  }
  // Formulas pasted from a document bring its minus signs and spaces; JavaScript would read x?.5:1 as a lookup.
  // Quotes hold a file's or a column's name, in which a backslash is no escape.
  const plain = text.replace(/"[^"]*"|'[^']*'|[^"']+/g, (part) =>
    /^["']/.test(part)
      ? part.replaceAll("\\", "\\\\")
      : part.replace(/[−–]/g, "-").replace(/\s/g, " ").replaceAll("?.", "? ."),
  );
  if (new RegExp(`(?:[-+!~] *){${MAX_NESTING + 1}}`).test(plain)) {
    throw new InputError(`the expression's signs nest beyond the limit of ${MAX_NESTING} levels.`);
  }
  try {
    return new Parser(plain).parse();
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("the expression nests too deeply.");
    const { description, index } = error as { description?: string; index: number };
    if (description === undefined) throw error;
    // After an unclosed quote, jsep repeats all the rest of the text.
    const symptom = description.replace(/^(Unclosed quote).*/s, "$1");
    throw new InputError(`bad syntax in ${quote(text)}: ${symptom} at character ${index + 1}.`);
  }
}
