// What a face's flux adds to a cell's rate.

// Whether the flow is prescribed, so that even a uniform state may change.
// @given const IS_ADVECTED: bool
// Whether a boundary's values could give a state that is not admissible.
// @given const CHECKS_OUTER_STATE: bool

// The average's own flux sums to zero round a cell, and leaving it out keeps uniform flow uniform. Hardware fuses multiply
// and add as it likes, so the two need not cancel, and their noise would spread by a cell a stage. So between equal states
// nothing flows. States that merely agree to rounding must flow, or weak waves would stall.
fn net_outflow(flux: State, inner: State, outer: State, average: State, n: Vector) -> State {
  let is_still = !IS_ADVECTED & equal_states(inner, average) & equal_states(outer, average);
  return f32(!is_still) * (flux - own_flux(average, n));
}

// Whether the outer state is the exact one on the face, so that its own flux is the face's.
// @given const IS_FACE_STATE: bool
// @given fn boundary_value(inner: State, average: State) -> State
fn face_value(inner: State, average: State) -> State { return inner; }

fn boundary_outflow(face: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let inner = boundary_value(face, average);
  var outer = outer_state(inner, average, n, values, shift);
  // A boundary value that has turned bad drains the cell, so that the step fails there.
  if (CHECKS_OUTER_STATE && !is_admissible(outer)) { return with_variable(State(), 0, 1e20); }
  if (nearly_equal(outer, average) & equal_states(inner, average)) { outer = average; }
    var own = inner;
  if (IS_FACE_STATE) { own = outer; }
  return net_outflow(face_flux(own, outer, n, values, sense(sense(sense(unsensed(), average), own), outer)), inner, outer, average, n);
}
