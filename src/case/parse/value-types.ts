import * as z from "zod";
import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";
import { type Definitions, parseExpression } from "../../expression/parse.ts";
import type { Value } from "./schema.ts";

/** A type whose values `read` converts, or refuses by throwing an `InputError`. */
function custom<Output>(read: (input: unknown) => Output): z.ZodType<Output> {
  return z.unknown().transform((input, context) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  });
}

export function toValue(input: unknown): Value {
  if (typeof input === "number" || typeof input === "string") return input;
  if (typeof input === "bigint") return Number(input);
  if (typeof input === "boolean") return String(input);
  throw new InputError("must be a number, or an expression in quotes.");
}

/** Checked here, but kept as it was written. */
export function expression(definitions: Definitions): z.ZodType<Value> {
  return custom((input) => {
    const value = toValue(input);
    parseExpression(value, definitions);
    return value;
  });
}

export interface Range {
  holds: (value: number) => boolean;
  wording: string;
}

export const ANY: Range = { holds: () => true, wording: "a number" };

export function above(least: number, most = Infinity): Range {
  return {
    holds: (value) => value > least && value <= most,
    wording: `greater than ${least}${most < Infinity ? ` and at most ${most}` : ""}`,
  };
}

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): Range {
  return {
    holds: (value) => Number.isInteger(value) && value >= least && value <= most,
    wording: `a whole number from ${least} ${most < Number.MAX_SAFE_INTEGER ? `to ${most}` : "up"}`,
  };
}

/** A number, which may be written as a constant expression such as "1/80". */
export function numeric(range: Range, definitions: Definitions): z.ZodType<number> {
  return custom((input) => {
    if (typeof input === "boolean") throw new InputError(`must be ${range.wording}, not ${input}.`);
    const parsed = parseExpression(toValue(input), definitions);
    if (parsed.kind !== "number") throw new InputError("must be a constant, with no x, y, z or t.");
    if (!range.holds(parsed.value)) throw new InputError(`must be ${range.wording}, not ${parsed.value}.`);
    return parsed.value;
  });
}

/** One of a few words, in any letter case. */
export function choice<const Word extends string>(...words: Word[]): z.ZodType<Word> {
  return choiceWithSynonyms(Object.fromEntries(words.map((word) => [word, []]))) as z.ZodType<Word>;
}

/** One of the table's keys. A synonym is refused too, with its word as the suggestion. */
export function choiceWithSynonyms(synonyms: Record<string, readonly string[]>): z.ZodType<string> {
  const words = Object.keys(synonyms);
  return custom((input) => {
    if (typeof input !== "string") throw new InputError(`must be one of ${words.join(", ")}.`);
    const written = input.normalize("NFKC").trim().toLowerCase();
    if (words.includes(written)) return written;
    const meant = words.find((word) => synonyms[word].includes(written)) ?? input;
    throw new InputError(`unknown value ${quote(input)}. ${suggest(meant, words, "Choices")}`);
  });
}

export const flag: z.ZodType<boolean> = custom((input) => {
  const word = typeof input === "string" ? input.trim().toLowerCase() : input;
  if (word === true || word === "true") return true;
  if (word === false || word === "false") return false;
  throw new InputError("must be true or false.");
});

/** A group of faces with a number and no name goes by that number, so numbers pass as text. */
export const text: z.ZodType<string> = custom((input) => {
  if (typeof input === "number" || (typeof input === "string" && input !== "")) return String(input);
  throw new InputError("must be text in quotes, and not empty.");
});

/** A list, or its only item. */
export function oneOrMore<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((input) => (Array.isArray(input) ? input : [input]), z.array(item));
}

/** One item for each of two or three axes. */
export function perAxis<Item>(item: z.ZodType<Item>, example: string): z.ZodType<Item[]> {
  const error = `must be a list with an entry for each of 2 or 3 axes, such as ${example}.`;
  return z.array(item, { error }).min(2, { error }).max(3, { error });
}

/** Each has a line in a kernel, and a column in the history or a field in a snapshot. */
const MAX_REPORTS = 64;

/** A table of expressions of the state, which are parsed once the equations are known. */
export const namedExpressions: z.ZodType<Record<string, Value>> = z
  .record(z.string().regex(/^[A-Za-z][\w-]{0,79}$/), custom(toValue), {
    error: ({ code }) =>
      code === "invalid_key"
        ? "a name holds only letters, digits, _ and -, and starts with a letter."
        : 'must be a table, such as { enstrophy = "vorticity^2/2" }.',
  })
  .refine(
    (table) => Object.keys(table).length <= MAX_REPORTS,
    `has more than ${MAX_REPORTS} entries, which is the limit.`,
  );
