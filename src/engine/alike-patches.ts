import { distinctNodes, rewritten } from "../expression/evaluate.ts";
import { byItem, type Curve, type Expression } from "../expression/expression.ts";
import type { BoundaryPatch } from "../scheme/problem.ts";

/** Fewer keep their numbers in their kernels, which spares each face's record. */
const MIN_MERGED = 4;

/** Sides that one kernel serves. Of `patch`, only the treatment holds for all of them. */
export interface PatchInputs {
  patch: BoundaryPatch;
  sides: Int32Array;
  inputs: Expression[];
}

/**
 * Each set of inputs costs a kernel. Patches whose inputs differ only in their numbers, as in a row of actuators, become
 * one, and those numbers become values by side.
 */
export function mergeAlike(patches: PatchInputs[]): PatchInputs[] {
  const curves = new Map<Curve, number>();
  const groups = new Map<unknown, PatchInputs[]>();
  for (const each of patches) {
    // Boundary states are stored patch by patch.
    const key = each.patch.isNonReflecting || each.inputs.length === 0 ? each : formOf(each, curves);
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  const large = [...groups.values()].filter((group) => group.length >= MIN_MERGED);
  const taken = new Set(large.flat());
  return [...patches.filter((each) => !taken.has(each)), ...large.map(merged)];
}

/** All about a patch but its sides and the values of its numbers. */
function formOf({ patch, inputs }: PatchInputs, curves: Map<Curve, number>): string {
  const indices = new Map([...distinctNodes(inputs)].map((node, index) => [node, index]));
  const forms = [...indices.keys()].map((node) => {
    if (node.kind !== "operation") return node.kind === "number" ? 0 : node.name;
    if (node.operation === "table" && !curves.has(node.curve)) curves.set(node.curve, curves.size);
    const operation = node.operation === "table" ? curves.get(node.curve) : node.operation;
    return [operation, ...node.operands.map((operand) => indices.get(operand))];
  });
  return JSON.stringify([patch.type, !!patch.isMirrored, forms, inputs.map((input) => indices.get(input))]);
}

function merged(group: PatchInputs[]): PatchInputs {
  const numbers = group.map(({ inputs }) =>
    [...distinctNodes(inputs)].flatMap((node) => (node.kind === "number" ? [node.value] : [])),
  );
  const owners = group
    .flatMap(({ sides }, owner) => Array.from(sides, (side) => ({ side, owner })))
    .sort((a, b) => a.side - b.side);
  const sides = Int32Array.from(owners, ({ side }) => side);
  let count = 0;
  const inputs = rewritten(group[0].inputs, (node, copy) => {
    if (node.kind !== "number") return copy;
    const at = count++;
    if (numbers.every((own) => own[at] === node.value)) return node;
    return byItem(
      sides,
      owners.map(({ owner }) => numbers[owner][at]),
    );
  });
  return { patch: group[0].patch, sides, inputs };
}
