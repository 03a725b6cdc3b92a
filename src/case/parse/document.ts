import { parse, TomlError } from "smol-toml";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import type { Table } from "./table.ts";

const MAX_CHARACTERS = 1_000_000;

/** What a line that TOML refuses most likely meant. */
const HINTS: [pattern: RegExp, hint: string][] = [
  [/[“”„‘’]/, 'Use straight quotes (").'],
  [/".*\\.*"/, "Write a path with / or in single quotes, since \\ starts an escape."],
  [/=\s*-?\d+,\d+\s*(#|$)/, "Decimals take a point."],
  [/=\s*[-+]?[\d.]+[dD][-+]?\d/, "Write the exponent with e."],
  [/=[^"'#]*(?<!\d)\.\d|=[^"'#]*\d\.(?!\d)/, "A decimal point needs a digit on each side."],
  [/=\s*(True|False|TRUE|FALSE)\b/, "Write true and false in lower case."],
  [/=[^"'#]*[a-z/*][^"']*$/i, "Words and expressions go in quotes."],
];
const REPEAT_HINT = "Give each key and table once; only [[boundary]], in double brackets, may repeat.";

export function parseDocument(text: string, source: string): Table {
  if (text.length > MAX_CHARACTERS) {
    throw new InputError(`${source} is too long for a case file: the limit is ${MAX_CHARACTERS} characters.`);
  }
  let document: Table;
  try {
    document = parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // Text pasted from a web page has no-break spaces, which look like those that TOML takes.
    const spaced = text.replace(/\p{Zs}/gu, " ");
    if (spaced !== text) return parseDocument(spaced, source);
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const line = (text.split("\n")[error.line - 1] ?? "").trim().slice(0, 200);
    const hint = cause.includes("redefine")
      ? REPEAT_HINT
      : (HINTS.find(([pattern]) => pattern.test(line))?.[1] ?? "A case file is TOML.");
    throw new InputError(`${source}: line ${error.line}: ${cause}, in ${quote(line)}. ${hint}`);
  }
  if (Object.keys(document).length === 0)
    throw new InputError(`${source} is empty. Start from a case with teno init.`);
  return document;
}
