import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";

/** The known name that a user means: the same, or else the only one that differs in letter case alone. */
export function resolveName(name: string, known: readonly string[], listed = known): string {
  if (known.includes(name)) return name;
  const fold = (text: string): string => text.normalize().trim().toLowerCase();
  const matches = known.filter((other) => fold(other) === fold(name));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new InputError(
      `${quote(name)} could be ${matches.map(quote).join(" or ")}. Match the letter case.`,
    );
  }
  throw new InputError(`the mesh has no boundary ${quote(name)}. ${suggest(name, listed, "Its boundaries")}`);
}
