import { float, list, unroll, wgsl } from "../src/common/wgsl.ts";
import { POSITIVITY_FLOOR } from "../src/discretisation/constants.ts";
import { variableCount } from "../src/discretisation/problem.ts";
import { components, type Physics } from "./state.wgsl.ts";

/** Both limiters take a face's `Points`, its values less the cell's average, and give a factor for them. */
export function limiters(physics: Physics, points: number): string {
  const [low, high, lowest, highest] = ["low", "high", "lowest", "highest"].map((name) =>
    components(physics, name),
  );
  return wgsl`
alias Points = array<State, ${points}>;

#if ${physics.scheme.limiter === "extended-bounds"}
fn within(reach: f32, bound: f32) -> f32 { return select(1.0, bound / max(reach, 1e-30), reach > bound); }

fn bounded_share(d: Points, lowest: State, highest: State) -> State {
  var low = State();
  var high = State();
  ${unroll(points, (q) => `low = lesser(low, d[${q}]); high = greater(high, d[${q}]);`)}
  return state_of(${list(variableCount(physics), (i) => `min(within(-${low[i]}, -${lowest[i]}), within(${high[i]}, ${highest[i]}))`)});
}
#endif

#if ${physics.equations.type === "euler"}
// Keeps density and pressure above their floors, after Zhang and Shu.
fn positive_share(average: State, d: Points) -> f32 {
  let density_room = ${float(1 - POSITIVITY_FLOOR)} * density(average);
  var deepest = 0.0;
  ${unroll(points, (q) => `deepest = max(deepest, -density(d[${q}]));`)}
  let share = select(1.0, density_room / max(deepest, density_room), deepest > density_room);
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  let p = pressure(average);
  let pressure_room = ${float(1 - POSITIVITY_FLOOR)} * p;
  var drop = 0.0;
  ${unroll(points, (q) => `drop = max(drop, p - pressure(average + share * d[${q}]));`)}
  return select(share, share * pressure_room / max(drop, pressure_room), drop > pressure_room);
}
#else
fn positive_share(average: State, d: Points) -> f32 { return 1.0; }
#endif`;
}
