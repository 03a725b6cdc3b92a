import { list, unroll, wgsl } from "../src/common/wgsl.ts";
import type { Method } from "../src/discretisation/problem.ts";
import { components } from "../src/physics/state-code.ts";

/** Both limiters take a face's `Points`, its values less the cell's average, and give a factor for them. */
export function limiters(method: Method, points: number): string {
  const [low, high, lowest, highest] = ["low", "high", "lowest", "highest"].map((name) =>
    components(method.equations.width, name),
  );
  return wgsl`
alias Points = array<State, ${points}>;

#if ${method.scheme.limiter === "extended-bounds"}
fn within(reach: f32, bound: f32) -> f32 { return select(1.0, bound / max(reach, 1e-30), reach > bound); }

fn bounded_share(d: Points, lowest: State, highest: State) -> State {
  var low = State();
  var high = State();
  ${unroll(points, (q) => `low = lesser(low, d[${q}]); high = greater(high, d[${q}]);`)}
  return state_of(${list(method.equations.width, (i) => `min(within(-${low[i]}, -${lowest[i]}), within(${high[i]}, ${highest[i]}))`)});
}
#endif

${method.equations.wgsl.positivity(points)}
${method.equations.wgsl.bounds ?? ""}`;
}
