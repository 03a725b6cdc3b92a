import { stringify } from "smol-toml";
import { withOverride } from "../../case/parse/overrides.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { boundsOf, middleOf } from "../../plot/ranges.ts";
import { AXIS_NAMES } from "../../plot/section.ts";
import { generatedCells } from "../../simulation/setup/case-size.ts";
import type { CaseSource, Inspection } from "../protocol.ts";
import { draftOf, MAX_CELL_COUNT, workerHost } from "./host.ts";

/** Cells along an edge, over the case's own. */
const REFINEMENTS = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8];
const FEWEST_CELLS = 100;

export function inspectCase(source: CaseSource): Inspection {
  try {
    const { draft, faults } = draftOf(source);
    return {
      faults: faults.messages,
      text:
        source.set.length === 0 || faults.messages.some((message) => message.includes("--set"))
          ? source.text
          : stringify(source.set.reduce(withOverride, draft.written.document)),
      description: draft.description,
      scheme: { type: draft.scheme.type, order: draft.scheme.order },
      resolutions: faults.has("mesh") ? [] : resolutionsOf(source),
      meshFile: draft.mesh.file,
    };
  } catch (error) {
    if (error instanceof InputError) return { faults: [error.message], text: source.text, resolutions: [] };
    throw error;
  }
}

function resolutionsOf(source: CaseSource): Inspection["resolutions"] {
  const { mesh } = draftOf(source).draft;
  const others = source.set.filter((assignment) => !/^\s*mesh\.h\s*=/.test(assignment));
  const { h: own } = draftOf({ ...source, set: others }).draft.mesh;
  const { h: chosen } = mesh;
  if (!chosen) return [];
  const isChosen = (h: number): boolean => Math.abs(h / chosen - 1) < 1e-3;
  const lengths = own ? REFINEMENTS.map((refinement) => own / refinement) : [];
  return (lengths.some(isChosen) ? lengths : [...lengths, chosen])
    .sort((a, b) => b - a)
    .map((h) => ({
      h: h === own ? "" : lengthText(h),
      cells: generatedCells({ ...mesh, h }),
      isChosen: isChosen(h),
    }))
    .filter(({ h, cells, isChosen }) => isChosen || !h || (cells >= FEWEST_CELLS && cells <= MAX_CELL_COUNT));
}

function lengthText(h: number): string {
  return h < 1 ? `1/${formatNumber(1 / h, 5)}` : formatNumber(h, 5);
}

/** A case that runs on any mesh, to start from: a blast in its middle, between walls. */
export async function droppedMeshCase(source: CaseSource, file: string): Promise<string> {
  const { nodes, dimension, groups } = await workerHost(source, () => {}).readMesh(file);
  const bounds = boundsOf(nodes, dimension);
  const size = Math.max(...bounds.map(([low, high]) => high - low));
  const offsets = bounds.map((range, axis) => {
    const middle = middleOf(range);
    return `${AXIS_NAMES[axis]} ${middle < 0 ? "+" : "-"} ${Math.abs(middle)}`;
  });
  // JSON's strings are also TOML's, and keep a name on its own line.
  const names = [...new Set(groups.map(({ name }) => JSON.stringify(name)))].slice(0, 50);
  return `description = "A blast between walls, to start from"

[mesh]
file = ${JSON.stringify(file)}

[time]
end = ${formatNumber(size / 4, 2)}

[define]
inside = "hypot(${offsets.join(", ")}) < ${formatNumber(size / 6, 2)}"

[initial]
rho = "inside ? 1 : 0.125"
p = "inside ? 1 : 0.1"

# The mesh's groups, for the key "on": ${names.join(", ") || "none"}
[[boundary]]
type = "wall"
`.replaceAll("\x7f", "\\u007f");
}
