// Parses the part of WGSL that the pointwise physics is written in. Parsers on npm round literals to f32.

const TOKEN = /\s+|\/\/.*|(\d+\.?\d*(?:e[-+]?\d+)?|\w+|->|\+\+|[-+*/<>=!]=|&&|\|\||\S)/g;
/** From the loosest to the tightest. */
const OPERATORS = [
  ["||", "|"],
  ["&&", "&"],
  ["==", "!=", "<", ">", "<=", ">="],
  ["+", "-"],
  ["*", "/"],
];

class Parser {
  constructor(text) {
    this.tokens = Array.from(text.matchAll(TOKEN), ([, token]) => token).filter(Boolean);
  }

  accept(...wanted) {
    return wanted.includes(this.tokens[0]) ? this.tokens.shift() : undefined;
  }

  expect(wanted) {
    if (!this.accept(wanted))
      throw new Error(`expected ${wanted} before ${this.tokens.slice(0, 6).join(" ")}`);
  }

  /** Items with commas between them, up to `end`. */
  list(end, item) {
    const items = [];
    while (!this.accept(end)) {
      items.push(item());
      this.accept(",");
    }
    return items;
  }

  type() {
    const name = this.tokens.shift();
    if (name !== "array" || !this.accept("<")) return { name };
    const element = this.type();
    this.expect(",");
    const count = this.tokens.shift();
    this.expect(">");
    return { name, element, count };
  }

  typedName() {
    return { name: this.tokens.shift(), type: this.accept(":") && this.type() };
  }

  expression(level = 0) {
    if (level === OPERATORS.length) return this.unary();
    let left = this.expression(level + 1);
    for (let sign = this.accept(...OPERATORS[level]); sign; sign = this.accept(...OPERATORS[level]))
      left = { kind: "binary", sign, left, right: this.expression(level + 1) };
    return left;
  }

  unary() {
    const sign = this.accept("-", "!");
    if (sign) return { kind: "unary", sign, operand: this.unary() };
    let node = this.primary();
    for (let mark = this.accept(".", "["); mark; mark = this.accept(".", "[")) {
      node =
        mark === "."
          ? { kind: "member", base: node, name: this.tokens.shift() }
          : { kind: "index", base: node, index: this.expression() };
      if (mark === "[") this.expect("]");
    }
    return node;
  }

  primary() {
    if (this.accept("(")) return this.before(")", this.expression());
    const name = this.tokens.shift();
    if (/^(\d|true$|false$)/.test(name)) return { kind: "literal", text: name };
    return this.accept("(")
      ? { kind: "call", name, args: this.list(")", () => this.expression()) }
      : { kind: "name", name };
  }

  before(mark, node) {
    this.expect(mark);
    return node;
  }

  block() {
    this.expect("{");
    return this.list("}", () => this.statement());
  }

  statement() {
    const kind = this.accept("let", "var", "return", "if", "for");
    if (kind === "return") return this.before(";", { kind, value: this.expression() });
    if (kind === "if") {
      const [test, body] = [this.expression(), this.block()];
      return {
        kind,
        test,
        body,
        otherwise: this.accept("else") && (this.tokens[0] === "if" ? [this.statement()] : this.block()),
      };
    }
    if (kind === "for") return this.loop();
    if (kind)
      return this.before(";", { kind, ...this.typedName(), value: this.accept("=") && this.expression() });
    const target = this.unary();
    const sign = this.accept("+=", "-=", "*=", "/=")?.[0] ?? this.expect("=");
    const right = this.before(";", this.expression());
    return { kind: "assign", target, value: sign ? { kind: "binary", sign, left: target, right } : right };
  }

  /** Only `for (var i = FIRST; i < END; i++)`, which a kernel unrolls. */
  loop() {
    this.expect("(");
    const { name, value: first } = this.statement();
    for (const token of [name, "<"]) this.expect(token);
    const end = this.expression();
    for (const token of [";", name, "++", ")"]) this.expect(token);
    return { kind: "for", name, first, end, body: this.block() };
  }

  declaration() {
    const kind = this.tokens.shift();
    const { name, type } = this.typedName();
    if (kind === "const") return { kind, name, type, value: this.accept("=") && this.expression() };
    if (kind === "alias") return { kind, name, type: this.accept("=") && this.type() };
    this.expect(kind === "struct" ? "{" : "(");
    const fields = this.list(kind === "struct" ? "}" : ")", () => this.typedName());
    if (kind === "struct") return { kind, name, fields };
    this.expect("->");
    return {
      kind,
      name,
      parameters: fields,
      type: this.type(),
      body: this.tokens.length > 0 && this.block(),
    };
  }
}

/** A declaration starts at the margin, with the comment above it. One that is `@given` has no body or value. */
const DECLARATION =
  /^\/\/ @given (.*)|^((?:\/\/(?! @given).*\n)*)((?:fn|const|alias|struct) .*(?:\n[ })].*|\n(?=\n ))*)/gm;

export function parseDeclarations(source, file) {
  return Array.from(source.matchAll(DECLARATION), ([, given, comment = "", code]) => {
    try {
      return {
        ...new Parser(given ?? code).declaration(),
        isGiven: given !== undefined,
        comment,
        code,
        file,
      };
    } catch (cause) {
      throw new Error(`${file}: ${(given ?? code).split("\n")[0]}: ${cause.message}`, { cause });
    }
  });
}
