import type { Expression } from "../../expression/expression.ts";
import type { Fingerprint, Parameters, SampleField } from "../equation-set.ts";
import { scalarsOf } from "../scalar.ts";

/** What a case leaves out is left out here too. */
export function gasFingerprint(parameters: Parameters, sample: SampleField): Fingerprint {
  const { gamma, gravity } = parameters;
  const scalars = scalarsOf(parameters);
  return {
    gamma,
    ...(scalars.length > 0 && { scalars: scalars.map(({ name }) => name) }),
    ...(gravity !== undefined && { gravitySamples: sample(gravity as Expression[]) }),
  };
}

function isSameGravity(theirs: Fingerprint, ours: Fingerprint): boolean {
  const [a, b] = [theirs, ours].map(({ gravitySamples = [] }) => [gravitySamples].flat().map(Number));
  const size = Math.max(0, ...b.map(Math.abs));
  return (a.length > b.length ? a : b).every((_, i) => Math.abs((a[i] ?? 0) - (b[i] ?? 0)) <= 1e-9 * size);
}

export function gasDifference(theirs: Fingerprint, ours: Fingerprint): string | undefined {
  if (theirs.gamma !== ours.gamma) return `gamma = ${theirs.gamma}, not ${ours.gamma}`;
  const [theirNames, ourNames] = [theirs, ours].map(({ scalars = [] }) => JSON.stringify(scalars));
  if (theirNames !== ourNames) return `scalars = ${theirNames.slice(0, 400)}, not ${ourNames}`;
  return isSameGravity(theirs, ours) ? undefined : "another equations.gravity";
}
