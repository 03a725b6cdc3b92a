import { quote } from "../../common/suggest.ts";
import type { Expression } from "../../expression/expression.ts";
import { isBuiltInName, isFunctionName } from "../../expression/parse.ts";
import { ownKeys } from "../../physics/boundary.ts";
import { createEquations, EQUATION_SETS, type Equations, VIEWS } from "../../physics/index.ts";
import { MAX_SCALARS, scalarsOf } from "../../physics/scalar.ts";
import type { Faults } from "../parse/faults.ts";
import type { Setting } from "./setting.ts";

/** Keys of `[[boundary]]` and `[initial]`, and arrays and columns of the outputs, that belong to no equations. */
// biome-ignore format: grouped by where they stand
const OTHER_NAMES = [
  "on", "where", "type", "from",
  "troubled", "cell-volume", "Points", "TimeValue", "connectivity", "offsets", "types",
  "time", "run", "radius", "distance",
];

/** A scalar's name becomes a key and a field, and plots find fields in any letter case. */
function takenNames(): string[] {
  const ofSets = Object.values(EQUATION_SETS).flatMap(({ keys, quantities, boundaries, sources }) => [
    ...Object.keys(keys),
    ...[...quantities, ...sources].map(({ key }) => key),
    ...Object.values(boundaries).flatMap((rules) => ownKeys(rules).map(({ key }) => key)),
  ]);
  const ofViews = Object.entries(VIEWS).flatMap(([name, { aliases }]) => [name, ...aliases]);
  return [...OTHER_NAMES, ...ofSets, ...ofViews].map((name) => name.toLowerCase());
}

function faultOfName(name: string, earlier: string[]): string | undefined {
  const folded = name.toLowerCase();
  if (!/^[a-z][\w-]{0,39}$/i.test(name))
    return "is no name. Start with a letter from a to z, and use up to 40 such letters, digits, _ and -.";
  if (earlier.some((other) => other.toLowerCase() === folded)) return "is in the list twice. Rename one.";
  if (isBuiltInName(name) || isFunctionName(name) || name in {})
    return "is the name of a function or a variable. Choose another.";
  if (takenNames().includes(folded) || folded.endsWith("-mean"))
    return "is the name of a field or a key. Choose another.";
  return undefined;
}

/** The names that are sound. */
export function readScalars(input: unknown, faults: Faults): string[] {
  const given: unknown[] = Array.isArray(input) ? input : [input];
  if (given.length > MAX_SCALARS)
    faults.add(
      "equations.scalars",
      `has ${given.length} names, and the limit is ${MAX_SCALARS}. Remove some.`,
    );
  const names: string[] = [];
  for (const [index, name] of given.slice(0, MAX_SCALARS).entries()) {
    const key = `equations.scalars.${index}`;
    if (typeof name !== "string") faults.add(key, 'must be a name in quotes, as in scalars = ["dye"].');
    else {
      const fault = faultOfName(name, names);
      if (fault) faults.add(key, `${quote(name)} ${fault}`);
      else names.push(name);
    }
  }
  return names;
}

/** The equations once all that the case gives their scalars has been seen. `source` is by conserved variable. */
export function withScalarRanges(
  { equations, inputRanges, faults }: Setting,
  source: Expression[] = [],
): Equations {
  const isFed = (rate: Expression | undefined): boolean =>
    !!rate && !(rate.kind === "number" && rate.value === 0);
  const scalars = scalarsOf(equations.parameters).map(({ name }, k, all) => {
    const [least, greatest] = inputRanges.range(name);
    const size = Math.max(-least, greatest);
    if (size > 1e15 || (size > 0 && size < 1e-15))
      faults.add(
        `initial.${name}`,
        `its values reach ${size}. Choose a unit that puts that between 1e-15 and 1e15.`,
      );
    const isBounded = !isFed(source[0]) && !isFed(source[equations.variableCount - all.length + k]);
    return { name, least, greatest, isBounded };
  });
  if (scalars.length === 0) return equations;
  return createEquations({ ...equations, parameters: { ...equations.parameters, scalars } });
}
