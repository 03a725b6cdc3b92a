// Turns one WGSL function into JavaScript in f64. WGSL has no recursion, so each value that needs memory owns some for good.
import { BY_COMPONENT, componentsOf, INTRINSICS, isNumber, scalar, vector } from "./values.js";

const AXES = { x: 0, y: 1, z: 2, w: 3 };
const SIGNS = { "&": "&&", "|": "||", "==": "===", "!=": "!==" };

export class Translator {
  /** Statements that run once, and those of the function. */
  preamble = new Set();
  lines = [];
  count = 0;

  /** `unrolled` is the least number of variables that a State may have. */
  constructor(declarations, dimension, unrolled) {
    Object.assign(this, { declarations, dimension, unrolled });
  }

  /** The source of a function that takes `use`, which looks up a name, and returns the declaration's value. */
  translate({ kind, parameters, type, body, value }) {
    if (kind === "const") return this.factory(this.expression(value, {}).js);
    const scope = Object.fromEntries(
      parameters.map((each) => [each.name, this.at(`$${each.name}`, each.type)]),
    );
    this.resultType = type;
    this.block(body, scope);
    return this.factory(`(${parameters.map(({ name }) => `$${name}`)}) => {\n${this.lines.join("\n")}\n}`);
  }

  factory(result) {
    return `(use) => {\n${[...this.preamble].join("\n")}\nreturn ${result};\n}`;
  }

  use(name) {
    if (/^\d/.test(name)) return name;
    if (name === "DIMENSION") return String(this.dimension);
    if (!this.declarations.has(name)) throw new Error(`${name} is not declared, or the translator lacks it`);
    this.preamble.add(`const ${name} = use("${name}");`);
    return name;
  }

  /** Without aliases, and with the size of a vector. */
  resolve(type) {
    const declared = this.declarations.get(type.name);
    if (declared) return declared.kind === "alias" ? this.resolve(declared.type) : declared;
    return {
      size: { State: "VARIABLES", Vector: this.dimension, vec2f: 2, vec3f: 3, vec4f: 4 }[type.name],
      ...type,
    };
  }

  /** The value that a piece of JavaScript refers to. */
  at(ref, written) {
    const type = this.resolve(written);
    if (type.size) return { size: type.size, at: (i) => `${ref}[${i}]`, ref };
    return type.fields || type.element ? { type, ref } : scalar(ref);
  }

  zero(written) {
    const { size, fields, element, count } = this.resolve(written);
    if (size) return `new Float64Array(${this.use(String(size))})`;
    if (fields) return `({ ${fields.map(({ name, type }) => `${name}: ${this.zero(type)}`)} })`;
    if (element?.name === "f32") return `new Float64Array(${this.use(count)})`;
    return element ? `Array.from({ length: ${this.use(count)} }, () => ${this.zero(element)})` : "0";
  }

  allocate(type) {
    const ref = `t${this.count++}`;
    this.preamble.add(`const ${ref} = ${this.zero(type)};`);
    return this.at(ref, type);
  }

  /** In local variables where it can be, and otherwise in memory of its own. */
  copy(value, word = "const") {
    if (value.isTemporary && value.ref) return { ...value, isTemporary: false };
    if (value.type || value.size === "VARIABLES")
      return this.store(this.allocate(value.type ?? { size: "VARIABLES" }), value);
    const names = componentsOf(value).map((js) => {
      this.lines.push(`${word} t${this.count} = ${js};`);
      return `t${this.count++}`;
    });
    return value.size ? vector(names) : scalar(names[0]);
  }

  /** A value that is cheap to read again. */
  keep(value) {
    return value.ref || /^[\w$.]+$/.test(value.js ?? "") ? value : this.copy(value);
  }

  inMemory(value) {
    return value.ref || value.js
      ? value
      : this.store(this.allocate(value.type ?? { size: value.size }), value);
  }

  part(value, key) {
    if (value.parts) return value.parts[key] ?? { isZero: true };
    const { fields, element } = value.type;
    return fields
      ? this.at(`${value.ref}.${fields[key].name}`, fields[key].type)
      : this.at(`${value.ref}[${key}]`, element);
  }

  store(target, value) {
    const { lines } = this;
    if (target.js) lines.push(`${target.js} = ${value.js ?? 0};`);
    else if (target.size) {
      const from = (i) => value.at?.(i) ?? 0;
      const known = Array.from(
        { length: target.size === "VARIABLES" ? this.unrolled : target.size },
        (_, i) => from(i),
      );
      // The value may read the target, so all is computed before any is written.
      const results = componentsOf(this.copy(vector(known)));
      if (target.size === "VARIABLES")
        lines.push(
          `for (let i = ${this.unrolled}; i < ${this.use("VARIABLES")}; i++) ${target.at("i")} = ${from("i")};`,
        );
      lines.push(...results.map((js, i) => `${target.at(i)} = ${js};`));
    } else {
      const source = value.isZero ? { parts: [] } : value;
      const keys = target.type.fields ?? (source.parts?.length ? source.parts : undefined);
      const counter = `k${this.count++}`;
      if (!keys)
        lines.push(`for (let ${counter} = 0; ${counter} < ${this.use(target.type.count)}; ${counter}++) {`);
      for (const key of keys?.keys() ?? [counter]) this.store(this.part(target, key), this.part(source, key));
      if (!keys) lines.push("}");
    }
    return target;
  }

  byComponent(combine, values) {
    const size = values.find((value) => value.size)?.size;
    const parts = values.map((value) =>
      value.js && (size || combine === BY_COMPONENT.mix) ? this.keep(value) : value,
    );
    const at = (i) => combine(...parts.map((part) => part.js ?? part.at(i)));
    return size ? { size, at } : scalar(at());
  }

  construct(type, args) {
    if (!type.size) return { type, parts: args };
    const given = args.flatMap(componentsOf);
    return { size: type.size, at: (i) => given[given.length > 1 ? i : 0] ?? "0" };
  }

  call(name, args) {
    if (BY_COMPONENT[name]) return this.byComponent(BY_COMPONENT[name], args);
    if (INTRINSICS[name]) return INTRINSICS[name](this, ...args);
    const callee = this.declarations.get(name);
    if (callee?.kind !== "fn") {
      const type = this.resolve({ name });
      return type.size || callee ? this.construct(type, args) : this.use(name);
    }
    // V8 would box each number that passes through a call, so the shortest functions are written out.
    if (callee.body?.length === 1 && callee.body[0].kind === "return") {
      const scope = Object.fromEntries(callee.parameters.map((each, i) => [each.name, this.keep(args[i])]));
      return this.expression(callee.body[0].value, scope);
    }
    const js = `${this.use(name)}(${args.map((arg) => arg.js ?? this.inMemory(arg).ref)})`;

    // The callee's result lasts only until its next call.
    const result = this.at(this.copy(scalar(js)).js, callee.type);
    return result.js ? result : { ...this.copy(result), isTemporary: true };
  }

  expression(node, scope) {
    const of = (child) => this.expression(child, scope);
    switch (node.kind) {
      case "literal":
        return scalar(node.text);
      case "name":
        return scope[node.name] ?? this.at(this.use(node.name), this.declarations.get(node.name).type ?? {});
      case "unary":
        return this.byComponent((x) => `(${node.sign}${x})`, [of(node.operand)]);
      case "binary": {
        const [left, right, sign] = [of(node.left), of(node.right), SIGNS[node.sign] ?? node.sign];
        if (isNumber(left) && isNumber(right) && sign === "+")
          return scalar(Number(left.js) + Number(right.js));
        return this.byComponent((a, b) => `(${a} ${sign} ${b})`, [left, right]);
      }
      case "call":
        return this.call(node.name, node.args.map(of));
      case "index": {
        const [base, index] = [of(node.base), of(node.index)];
        if (!base.size) return this.part(this.inMemory(base), index.js);
        return scalar(
          isNumber(index) ? base.at(Number(index.js)) : `${this.inMemory(base).ref}[${index.js}]`,
        );
      }
      default: {
        const base = of(node.base);
        if (!base.size)
          return this.part(
            base,
            base.type.fields.findIndex(({ name }) => name === node.name),
          );
        const picked = Array.from(node.name, (axis) => base.at(AXES[axis]));
        return picked.length > 1 ? vector(picked) : scalar(picked[0]);
      }
    }
  }

  block(statements, outer) {
    const scope = { ...outer };
    for (const statement of statements) this[`${statement.kind}Statement`](statement, scope);
  }

  letStatement({ name, value }, scope) {
    scope[name] = this.copy(this.expression(value, scope));
  }

  varStatement({ name, type, value }, scope) {
    const resolved = type && this.resolve(type);
    const zero = () =>
      resolved.size || resolved.fields || resolved.element ? this.construct(resolved, []) : scalar(0);
    scope[name] = this.copy(value ? this.expression(value, scope) : zero(), "let");
  }

  assignStatement({ target, value }, scope) {
    if (value.name === "with_variable" && JSON.stringify(value.args[0]) === JSON.stringify(target)) {
      const [state, k, replacement] = value.args.map((arg) => this.expression(arg, scope));
      return void this.lines.push(`${state.ref}[${k.js}] = ${replacement.js};`);
    }
    this.store(this.expression(target, scope), this.expression(value, scope));
  }

  returnStatement({ value }, scope) {
    const result = this.expression(value, scope);
    if (this.preamble.has(`const ${result.ref} = ${this.zero(this.resultType)};`))
      return void this.lines.push(`return ${result.ref};`);
    if (!result.js) this.result ??= this.allocate(this.resultType);
    this.lines.push(`return ${result.js ?? this.store(this.result, result).ref};`);
  }

  ifStatement({ test, body, otherwise }, scope) {
    this.lines.push(`if (${this.expression(test, scope).js}) {`);
    this.block(body, scope);
    if (otherwise) this.lines.push("} else {");
    this.block(otherwise || [], scope);
    this.lines.push("}");
  }

  forStatement({ name, first, end, body }, scope) {
    const [from, to] = [first, end].map((bound) => this.expression(bound, scope));
    if (isNumber(from) && isNumber(to)) {
      for (let i = Number(from.js); i < Number(to.js); i++) this.block(body, { ...scope, [name]: scalar(i) });
      return;
    }
    const counter = `k${this.count++}`;
    this.lines.push(`for (let ${counter} = ${from.js}; ${counter} < ${to.js}; ${counter}++) {`);
    this.block(body, { ...scope, [name]: scalar(counter) });
    this.lines.push("}");
  }
}
