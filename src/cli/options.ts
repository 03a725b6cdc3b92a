import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../common/errors.ts";

export const SCHEMES = ["teno", "cweno", "weno", "linear"];
const BACKENDS = ["auto", "gpu", "cpu"];
export const ORDERS = ["3", "4", "5", "6", "7"];

/** Gathers the values of a repeatable option. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A parser for an option that takes a whole number. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

/** NaN unless the text is a finite number. */
export function toNumber(text: string): number {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
}

export function finiteNumber(text: string): number {
  if (Number.isNaN(toNumber(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

/** Commander would keep the last value, and drop the others unseen. Call after adding the options. */
export function refuseRepeats(command: Command): Command {
  for (const option of command.options.filter(({ parseArg }) => parseArg !== collect)) {
    let count = 0;
    command.on(`option:${option.name()}`, () => {
      if (++count > 1)
        throw new InputError(
          `${option.long} is given twice. Give it once${option.name() === "field" || option.name() === "history" ? ", with commas between several" : ""}.`,
        );
    });
  }
  return command;
}

export function oneOf(choices: string[]): (text: string) => string {
  return (text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Choose from ${choices.join(", ")}.`);
  };
}

export function listOf<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, ...text.split(",").map((item) => parse(item.trim()))];
}

export function jsonOption(): Option {
  return new Option("--json", "print the report as one JSON value");
}

export function setOption(): Option {
  return new Option("--set <key=value>", "override a case key, as scheme.order=6; repeatable").argParser(
    collect,
  );
}

export function backendOption(): Option {
  return new Option(
    "--backend <name>",
    "gpu is WebGPU in f32, cpu is f64, auto is gpu if there is an adapter",
  )
    .choices(BACKENDS)
    .argParser(oneOf(BACKENDS))
    .default("auto");
}

export function adapterOption(): Option {
  return new Option("--adapter <text>", "pick an adapter by part of its name; see teno devices");
}
