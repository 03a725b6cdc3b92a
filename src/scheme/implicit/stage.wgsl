// What a stage of an implicit step makes of its solution δ.

// No stage changes a cell by more than this fraction, which keeps a gas positive.
// @given const MAX_CORRECTION: f32
// Where the stencils' weights turn, the residual may respond z times as strongly as the first-order scheme. The stages
// overshoot from z = 4.5 on, so between these values they give way to the secant's step δ₁/z.
// @given const STIFF_ONSET: f32
// @given const STIFF_FULL: f32

// z = (δ₁ − δ) · c / c · c, where the change c has turned the first stage's δ₁ into δ. Scalars have no say, and nor has rounding.
fn stiffness(s: State, first: State, previous: State, delta: State) -> f32 {
  let noise = ROUNDING * magnitudes(s);
  var sums = vec2f(0.0, TINY);
  for (var k = 0; k < FLOW_VARIABLES; k++) {
    let c = variable(previous, k);
    sums += vec2f((variable(first, k) - variable(delta, k)) * c, c * c + variable(noise, k) * variable(noise, k));
  }
  return sums.x / sums.y;
}

// The change from the state `s` at the step's start. `previous` is that of the stage before.
fn stage_change(s: State, fraction: f32, first: State, previous: State, delta: State) -> State {
  let z = stiffness(s, first, previous, delta);
  let secant = saturate((z - STIFF_ONSET) / (STIFF_FULL - STIFF_ONSET));
  let change = ((1.0 - secant) * fraction) * delta + (secant / max(z, STIFF_ONSET)) * first;
  return (MAX_CORRECTION / max(relative_size(s, change), MAX_CORRECTION)) * change;
}
