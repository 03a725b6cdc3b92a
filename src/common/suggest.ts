import damerauLevenshtein from "damerau-levenshtein";

const MAX_LISTED = 40;

/** Other solvers' words for ours. Spelling alone would not lead there. */
const SYNONYMS: Record<string, string[]> = {
  triangles: ["tris"],
  rho: ["density"],
  p: ["pressure"],
  u: ["velocity", "vx"],
  v: ["vy"],
  w: ["vz"],
  log: ["ln"],
};

/** The known word that `word` most likely misspells, if any is near. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  const written = word.toLowerCase().slice(0, 100);
  let best: string | undefined;
  let least = Math.min(written.length, Math.floor(written.length / 3) + 2);
  for (const candidate of known) {
    const other = candidate.toLowerCase().slice(0, 100);
    if (Object.hasOwn(SYNONYMS, candidate) && SYNONYMS[candidate].includes(written) && least > 0)
      [best, least] = [candidate, 0.5];
    const isAbbreviation =
      Math.min(written.length, other.length) > 2 && (other.startsWith(written) || written.startsWith(other));
    const distance = Math.min(damerauLevenshtein(written, other).steps, isAbbreviation ? 1.5 : Infinity);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** Users' text for a message: quoted, on one line, and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** The remedy for an unknown word: the nearest known one, and a list that `heading` introduces. */
export function suggest(word: string, known: readonly string[], heading: string): string {
  const guess = nearest(word, known);
  const more = known.length > MAX_LISTED ? `, and ${known.length - MAX_LISTED} more` : "";
  const list = known.slice(0, MAX_LISTED).join(", ") || "none";
  return `${guess === undefined ? "" : `Did you mean ${quote(guess)}? `}${heading}: ${list}${more}.`;
}
