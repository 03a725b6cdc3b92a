import { InputError } from "../../common/errors.ts";
import { formatPoint } from "../../common/format.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { curveBoundary } from "../../mesh/curves/curve-boundary.ts";
import { ontoBall } from "../../mesh/generators/ball.ts";
import type { RawMesh } from "../../mesh/mesh.ts";
import { definitionsOf } from "../parse/definitions.ts";
import type { Case } from "../parse/schema.ts";

/** A generated mesh, with its nodes and its boundary moved to where `mesh.map` sends them. */
export function mapped(raw: RawMesh, checked: Case): RawMesh {
  const { map, ball } = checked.mesh;
  const { dimension } = raw;
  if (!map) return raw;
  if (map.length !== dimension)
    throw new InputError(`mesh.map: the mesh is ${dimension}D, so give ${dimension} components.`);
  const definitions = definitionsOf(checked);
  const evaluators = map.map((part) => compileExpression(parseExpression(part, definitions)));
  const nodes = raw.nodes.map((_, at) => {
    const start = at - (at % dimension);
    const z = dimension === 3 ? raw.nodes[start + 2] : 0;
    const moved = evaluators[at - start](raw.nodes[start], raw.nodes[start + 1], z, 0);
    if (Number.isFinite(moved)) return moved;
    const point = formatPoint(raw.nodes.subarray(start, start + dimension));
    throw new InputError(`mesh.map.${at - start}: is not finite at ${point}. It must be at every node.`);
  });
  const trueAt = (point: number[]): number[] => {
    const [x, y, z = 0] = ball ? ontoBall(ball, point) : point;
    return evaluators.map((evaluate) => evaluate(x, y, z, 0));
  };
  return curveBoundary(raw, trueAt, nodes);
}
