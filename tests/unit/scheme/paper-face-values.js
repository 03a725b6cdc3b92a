// One cell's face values, step by step as the paper gives them. Only the fits, the eigenvectors and the positivity
// share come from the solver, and each of those has tests of its own.

import { sideAreaVector } from "../../../src/mesh/geometry/geometry.ts";
import { dot, plus, scaled, solverFunction } from "../../support/ideal-gas.js";
import { linearWeights, PAPER_WEIGHTS } from "../../support/paper-weights.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const rowsOf = (matrix, length) =>
  range(matrix.length / length).map((row) => Array.from(matrix.subarray(row * length, (row + 1) * length)));
const combine = (vectors, weights) =>
  vectors.reduce((sum, vector, k) => plus(sum, vector, weights[k]), scaled(vectors[0], 0));

function normalOf(mesh, side) {
  const area = sideAreaVector(mesh, side);
  return scaled(area, 1 / Math.hypot(...area));
}

function projections({ equations, scheme, mesh }, stateOf, side) {
  const { variableCount } = equations;
  const identity = range(variableCount).map((row) =>
    range(variableCount).map((column) => Number(row === column)),
  );
  if (!equations.isGas || scheme.variables === "conserved") return [identity, identity];
  const [own, other] = [side, mesh.sideTwins[side] < 0 ? side : mesh.sideTwins[side]].map((end) =>
    stateOf(mesh.sideCells[end]),
  );
  const library = equations.library.with({ IS_LOW_MACH: false });
  const eigensystem = library.f64("eigensystem_at")(combine([own, other], [0.5, 0.5]), normalOf(mesh, side));
  return ["to_characteristic", "from_characteristic"].map((name) => {
    const columns = identity.map((unit) => solverFunction(library, name)(eigensystem, unit));
    return identity.map((_, row) => columns.map((column) => column[row]));
  });
}

/** The stencils' fits to one field, and their βs. */
function measure(scheme, { stencils, basis }, differenceTo) {
  const fits = stencils.map(({ members, matrix }) => {
    const differences = Array.from(members, differenceTo);
    const rows = rowsOf(matrix, members.length);
    return range(basis.unknowns).map((l) => (l < rows.length ? dot(rows[l], differences) : 0));
  });
  const d = linearWeights(fits.length, scheme);
  const optimal = combine(
    fits,
    d.map((share, k) => (k === 0 ? 1 : -share) / d[0]),
  );
  const betas = (scheme.type === "cweno" ? fits.with(0, optimal) : fits).map((fit, k) =>
    k > 0 && stencils[k].degree === 0 ? Infinity : dot(fit, fit),
  );
  return { fits, betas };
}

/** For each field: the blend of its fits, and the large stencil's weight in it. The pooled threshold is our own. */
function choose(scheme, fields) {
  const pooled = scheme.type === "teno" && scheme.variables !== "conserved" ? fields.length : 0;
  const slopes = fields.slice(0, pooled).reduce((sum, { betas }) => sum + Math.min(...betas), 0);
  return fields.map(({ fits, betas }, i) => {
    const large = Math.max(0, betas[0] - (i < pooled ? slopes * scheme["pooled-threshold"] : 0));
    const weights = PAPER_WEIGHTS[scheme.type](betas.with(0, large), scheme);
    return { blend: combine(fits, weights), largeWeight: weights[0] };
  });
}

/** Scales each variable's deviations so that none goes further than some member's average does. */
function withinBounds(deviations, memberDifferences) {
  const shares = deviations[0].map((_, i) => {
    const reaches = [0, ...memberDifferences.map((difference) => difference[i])];
    const bound = (x) => (x > 0 ? Math.max(...reaches) : Math.min(...reaches));
    return Math.min(1, ...deviations.map((point) => (point[i] === 0 ? 1 : bound(point[i]) / point[i])));
  });
  return deviations.map((point) => point.map((x, i) => shares[i] * x));
}

/** Such a cell runs at first order. */
function hasSubsonicOutflow({ equations, mesh, patches }, average, cell) {
  const sides = patches.flatMap((patch) => (patch.type === "zero-gradient" ? [...patch.sides] : []));
  return sides.some(
    (side) =>
      mesh.sideCells[side] === cell &&
      equations.library.f64("normal_mach")(average, normalOf(mesh, side)) < 1,
  );
}

/** For each face of `cell`, on which `operators` is built: its values less the average, and whether it is troubled. */
export function paperFaceValues(problem, state, operators, cell) {
  const { equations, scheme, mesh } = problem;
  const stateOf = (index) =>
    state.subarray(index * equations.variableCount, (index + 1) * equations.variableCount);
  const difference = (member) => plus(stateOf(member), stateOf(cell), -1);
  return range(operators.plan.faceCount).map((face) => {
    const [toFields, fromFields] = projections(problem, stateOf, mesh.cellSideStart[cell] + face);
    const choices = choose(
      scheme,
      toFields.map((row) => measure(scheme, operators, (member) => dot(row, difference(member)))),
    );
    const basis = rowsOf(operators.basis.valuesOnFace(face), operators.plan.pointsPerFace);
    const fields = choices.map(({ blend }) => combine(basis, blend));
    const free = fields[0].map((_, point) =>
      fromFields.map((row) =>
        dot(
          row,
          fields.map((values) => values[point]),
        ),
      ),
    );
    const bounded =
      scheme.limiter === "none"
        ? free
        : withinBounds(free, Array.from(operators.stencils[0].members, difference));
    const theta = equations.library.with({ POINTS: bounded.length }).f64("positivity_factor")(
      stateOf(cell),
      bounded,
    );
    return {
      deviations: scaled(bounded.flat(), hasSubsonicOutflow(problem, stateOf(cell), cell) ? 0 : theta),
      isTroubled: choices.some(({ largeWeight }) => largeWeight < 0.5),
    };
  });
}
