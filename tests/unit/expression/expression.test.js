import fc from "fast-check";
import jsep from "jsep";
import { describe, expect, test } from "vitest";
import { parseDefinitions } from "../../../src/case/parse/definitions.ts";
import { InputError } from "../../../src/common/errors.ts";
import { compileExpression, dependsOn } from "../../../src/expression/evaluate.ts";
import { parseExpression } from "../../../src/expression/parse.ts";

const [x, y, z, t] = [3, 0.5, -2, 0.25];
const valueAtPoint = (text, definitions) => compileExpression(parseExpression(text, definitions))(x, y, z, t);

describe("expressions", () => {
  test.each([
    ["-x^2", -9],
    ["-x**2", -9],
    ["(-x)^2", 9],
    ["2^-x", 0.125],
    ["2^-x*8", 1],
    ["2^3^2", 512],
    ["2^-z^2", 1 / 16],
    ["1 - x - z", 0],
    ["12/x/2", 2],
    ["1 + 2*x^2", 19],
    ["sin(pi*y)^2", 1],
    ["x > 1 && y > 1 || z < 0", 1],
    ["!(x > 1) + !0", 1],
    ["x <= 3 == y >= 0.5", 1],
    ["x != 3", 0],
    ["x < 0 ? 1 : y < 0 ? 2 : t", 0.25],
    ["x?.5:1", 0.5],
    ["z > 0 ? sqrt(z) : 7", 7],
    ["min(x, y, z) + max(x, y, z)", 1],
    ["hypot(x, 4, 12)", 13],
    ["hypot(x*1e200, 4e200)/1e200", 5],
    ["atan2(y, z)", Math.atan2(y, z)],
    ["pow(x, y)", Math.sqrt(3)],
    ["1.5E+1 + .5 + 2.", 17.5],
    ["1\u00a0− x\n", -2],
    ..."sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs floor"
      .split(" ")
      .map((name) => [`${name}(y)`, Math[name](y)]),
  ])("%s", (text, expected) => expect(valueAtPoint(text)).toBeCloseTo(expected, 13));

  test.each([
    ["", /Expected a value/],
    ["1 +", /bad syntax/],
    ["(x", /Unclosed/],
    ["x^", /after \^/],
    ["2x", /bad syntax/],
    ["x y", /Unexpected "y" at character 3/],
    ["0,5", /decimals take a point/],
    ["x = 1", /compare with ==/],
    ["0 < x < 1", /do not chain/],
    ["x % 2", /unknown operator %/],
    ["sinn(x)", /Did you mean "sin"/],
    ["sin(x, y)", /one argument/],
    ["X", /Did you mean "x"/],
    ["1/0", /not finite/],
    ["1e999", /not a finite number/],
    ["constructor", /unknown name "constructor"/],
    ["__proto__", /unknown name "__proto__"/],
    ["toString(x)", /unknown function/],
    ["Math.PI", /only numbers, names/],
    ["'text'", /not a finite number/],
  ])("refuses %j", (text, message) => expect(() => parseExpression(text)).toThrow(message));

  test.each([
    ["length", "x+".repeat(10_001), /limit is 20000/],
    ["brackets", `${"(".repeat(5000)}x${")".repeat(5000)}`, /limit of 200/],
    ["signs", `${"-".repeat(5000)}x`, /limit of 200/],
    ["powers", `${"x^".repeat(5000)}x`, /limit of 200/],
    ["conditions", `${"x?1:".repeat(4000)}x`, /limit of 200/],
    ["a chain", `${"x+".repeat(9000)}x`, /more than 1000/],
  ])("limits %s", (_, text, message) => expect(() => parseExpression(text)).toThrow(message));

  test("takes what lies within the limits", () => {
    expect(valueAtPoint(`${"(".repeat(200)}x${")".repeat(200)}`)).toBe(3);
    expect(valueAtPoint(`${"x+".repeat(1000)}x`)).toBe(3003);
  });

  test("definitions that double 300 times are computed once each", () => {
    const chain = Array.from({ length: 300 }, (_, i) => [`a${i + 1}`, `a${i} + a${i}`]);
    const definitions = parseDefinitions({ a0: "x", ...Object.fromEntries(chain) }, {});
    expect(valueAtPoint("a300", definitions)).toBe(3 * 2 ** 300);
    expect(dependsOn(definitions.get("a300"), "x")).toBe(true);
    expect(dependsOn(definitions.get("a300"), "t")).toBe(false);
  });

  test("leaves jsep as a host program would find it", () => {
    expect(jsep("a ^ b + c").operator).toBe("^");
  });

  test("a tree printed with the fewest brackets keeps its value", () => {
    const leaf = fc
      .constantFrom(["x", x], ["y", y], ["z", z], ["t", t])
      .map(([text, value]) => ({ text, value, rank: 9 }));
    const within = (node, rank) => (node.rank < rank ? `(${node.text})` : node.text);
    const operators = [
      ["+", 1, (a, b) => a + b],
      ["-", 1, (a, b) => a - b],
      ["*", 2, (a, b) => a * b],
      ["/", 2, (a, b) => a / b],
      ["^", 4, (a, b) => (b === 2 ? a * a : a ** b)],
    ];
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 5 },
        leaf,
        tie("tree").map((a) => ({ text: `-${within(a, 3)}`, value: -a.value, rank: 3 })),
        fc
          .tuple(fc.constantFrom(...operators), tie("tree"), tie("tree"))
          .map(([[symbol, rank, act], a, b]) => {
            const [left, right] = symbol === "^" ? [5, 3] : [rank, rank + 1];
            return {
              text: `${within(a, left)} ${symbol} ${within(b, right)}`,
              value: act(a.value, b.value),
              rank,
            };
          }),
      ),
    }));
    fc.assert(
      fc.property(tree, ({ text, value }) => Object.is(valueAtPoint(text), value)),
      { seed: 1, numRuns: 500 },
    );
  });

  test("mutated text gives a number or an InputError", () => {
    const seeds = ["x < 1/6 + (y + 20*t)/sqrt(3) ? -8.25*cos(pi/6) : 1e-3", "min(x^-2, hypot(y, z)) && !t"];
    const edit = fc.tuple(
      fc.nat(60),
      fc.nat(3),
      fc.string({ unit: fc.constantFrom(..."()[]{},.;?:^*-!~'\"\\e1x =&|é\0"), maxLength: 3 }),
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.constantFrom(...seeds), fc.array(edit, { maxLength: 4 }), (seed, edits) => {
        const text = edits.reduce(
          (now, [at, cut, added]) => now.slice(0, at) + added + now.slice(at + cut),
          seed,
        );
        try {
          outcomes.add(typeof valueAtPoint(text));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          outcomes.add("refused");
        }
      }),
      { seed: 2, numRuns: 800 },
    );
    expect(outcomes).toEqual(new Set(["number", "refused"]));
  });
});
