import { faceRule, twinPoints } from "../../src/mesh/geometry/face-quadrature.ts";
import { statesPerSide } from "../../src/reconstruction/plan.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { float, repeat, unroll, wgsl } from "../../src/wgsl/template.ts";
import { innerPoint, sideValues } from "../flux/flux.wgsl.ts";
import { stateAccess } from "../lib/bindings.wgsl.ts";
import type { CellFormat } from "./links.wgsl.ts";

export const BLOCK_FACES = { outflows: "store" } as const;

/**
 * Defines `kept_points`, where a workgroup leaves its cells' face values, and `finish_block`, which takes the fluxes
 * of the faces within the block and passes on the values of all other sides. `BlockFaces` writes what it reads.
 */
export function blockFaces(method: Method, { plan }: CellFormat): string {
  const rule = faceRule(2, method.scheme.order - 1);
  const twins = twinPoints(rule, 1);
  const atPoint = (q: number): string => wgsl`{
    let area = ${float(rule.weights[q])} * face.w;
    let inner = inner${q};
    let outer = outer${q};
    ${innerPoint(method, "Inputs()")}
  }`;
  return wgsl`
${stateAccess(method, "store", "outflows", "BLOCK")}

// By Gauss point, then by side: face · BLOCK + lane.
var<workgroup> kept_points: array<array<State, ${plan.faceCount}u * BLOCK>, ${statesPerSide(plan)}>;

fn integrate_kept_face(block: u32, texel: vec4u) {
  let left = texel.x & 0xffffu;
  let right = texel.x >> 16u;
  let face = bitcast<vec4f>(texel);
  let n = face.yz;
  let first = range.first + block * BLOCK;
  let left_average = load_input_state((first + left % BLOCK) * STATE_TEXELS);
  let right_average = load_input_state((first + right % BLOCK) * STATE_TEXELS);
#if ${plan.gradientsPerFace > 0}
  let left_own = kept_points[${rule.pointCount}][left];
  let right_own = kept_points[${rule.pointCount}][right];
#endif
  var left_outflow = State();
  var right_outflow = State();
    ${sideValues(rule.pointCount, (q) => [`kept_points[${q}][left]`, `kept_points[${twins[q]}][right]`])}
  ${unroll(rule.pointCount, atPoint)}
  let first_row = side_row(block * BLOCK, 0u);
  store_outflows_state(interleaved(first_row + left, STATE_TEXELS), left_outflow);
  store_outflows_state(interleaved(first_row + right, STATE_TEXELS), right_outflow);
}

fn pass_on(row: u32, point: u32) {
  store_point(row, point, kept_points[point][load_links(range.passed + row / 4u)[row % 4u]]);
}

fn finish_block(block: u32, lane: u32) {
  let entry = block_entry(block);
  let faces = entry.z & 0xffffu;
  let passed = entry.z >> 16u;
  ${repeat("i", "lane", "faces", "BLOCK", "if (i < faces) { integrate_kept_face(block, load_links(entry.x + i)); }")}
  // Few sides are passed on, so the lanes share out their states.
  let states = ${statesPerSide(plan)}u * passed;
  ${repeat("i", "lane", "states", "BLOCK", `if (i < states) { pass_on(entry.y + i / ${statesPerSide(plan)}u, i % ${statesPerSide(plan)}u); }`)}
}`;
}
