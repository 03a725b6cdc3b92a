import type { Selection } from "../../bench/plan.ts";
import type { CaseSource } from "../protocol.ts";

/** What the page's address asks for. */
export interface Request {
  name?: string;
  /** An edited or dropped case. It rides in the fragment, which no server sees. */
  text?: string;
  set: string[];
  runs: boolean;
}

export function readAddress({ search, hash }: Pick<URL, "search" | "hash">): Request {
  const query = new URLSearchParams(search);
  return {
    name: query.get("case") || undefined,
    text: new URLSearchParams(hash.slice(1)).get("toml") ?? undefined,
    set: query.getAll("set"),
    runs: ["1", "true"].includes(query.get("run") ?? ""),
  };
}

/** `bench-cells` and `bench-orders` choose the benchmark's rows, as the options of `teno bench` do. */
export function benchSelection({ search }: Pick<URL, "search">): Selection {
  const numbers = (key: string): number[] | undefined => {
    const given = new URLSearchParams(search)
      .get(key)
      ?.split(",")
      .map(Number)
      .filter((value) => value >= 1);
    return given?.length ? given : undefined;
  };
  return { cells: numbers("bench-cells"), orders: numbers("bench-orders") };
}

/** A link to the case from the page at `base`. It holds the text, unless that is the `listedText` of the site's own. */
export function linkTo(base: string, { name, text, set }: CaseSource, listedText?: string): string {
  const url = new URL(base);
  const query = new URLSearchParams([["case", name], ...set.map((assignment) => ["set", assignment])]);
  url.search = String(query).replaceAll("%2F", "/");
  url.hash = text === listedText ? "" : String(new URLSearchParams({ toml: text }));
  return url.href;
}

export const keyOf = (assignment: string): string => assignment.split("=")[0].trim();

/** The overrides with one key set, or with an empty `value` left to the case. */
export function withSetting(set: string[], key: string, value: string): string[] {
  return [...set.filter((assignment) => keyOf(assignment) !== key), ...(value ? [`${key}=${value}`] : [])];
}
