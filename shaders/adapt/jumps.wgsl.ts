import { levelLibrary } from "../../src/adapt/functions.ts";
import { halfWeights } from "../../src/adapt/tile-faces.ts";
import type { RecordLayout } from "../../src/engine/layout/record-layout.ts";
import type { AdaptiveProblem } from "../../src/scheme/problem.ts";
import { float, list, unroll, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";

// `jumps` has a texel for each coarse side: its row of points, its cell's local index, and its row of outflows. Its two halves
// are ghosts' sides, from row `range.first` on.

/** Interpolates each coarse side's values to the Gauss points of its halves. Any diffusive flux holds for both. */
export function halvesKernel(problem: AdaptiveProblem, { plan, pointsPerSide }: RecordLayout): Kernel {
  const points = plan.pointsPerFace;
  const [first, second] = halfWeights(points);
  const at = (row: string, point: number): string =>
    `interleaved(${row}, ${pointsPerSide}u * STATE_TEXELS) + ${point}u * STATE_TEXELS * BLOCK`;
  const interpolated = (q: number): string =>
    list(
      points,
      (p) => `select(${float(first[q][p])}, ${float(second[q][p])}, id.x % 2u == 1u) * whole${p}`,
      " + ",
    );
  const code = wgsl`
${stateAccess(problem, "load", "input", "1u")}
${stateAccess(problem, "load", "points", "BLOCK")}
${stateAccess(problem, "store", "halves", "BLOCK")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= 2u * range.count) { return; }
  let jump = load_jumps(id.x / 2u);
  let row = range.first + id.x;
  let average = load_input_state(jump.y * STATE_TEXELS);
  ${unroll(points, (p) => `let whole${p} = load_points_state(${at("jump.x", p)}) - average;`)}
  let kept = admissible_deviations(average, Deviations(${list(points, interpolated)}));
  ${unroll(points, (q) => `store_halves_state(${at("row", q)}, average + kept[${q}]);`)}
#if ${pointsPerSide > points}
  store_halves_state(${at("row", points)}, load_points_state(${at("jump.x", points)}));
#endif
}`;
  return {
    label: "jumps",
    bindings: { range: RANGE, jumps: "load", input: "load", points: "load", halves: "store" },
    code,
    library: levelLibrary(problem, { POINTS: points }),
  };
}

/** What leaves through a coarse side is what leaves through its halves, so a jump conserves. */
export function joinHalvesKernel(problem: AdaptiveProblem): Kernel {
  const half = (index: number): string =>
    `load_halves_state(interleaved(range.first + 2u * id.x + ${index}u, STATE_TEXELS))`;
  const code = wgsl`
${stateAccess(problem, "load", "halves", "BLOCK")}
${stateAccess(problem, "store", "outflows", "BLOCK")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { store_outflows_state(interleaved(load_jumps(id.x).z, STATE_TEXELS), ${half(0)} + ${half(1)}); }
}`;
  return {
    label: "jumps",
    bindings: { range: RANGE, jumps: "load", halves: "load", outflows: "store" },
    code,
    library: problem.equations.library,
  };
}
