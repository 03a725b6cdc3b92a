import type { FaceBasis } from "../../reconstruction/fit/face-basis.ts";
import { faceBasisOf } from "../../reconstruction/fit/face-basis.ts";
import { type CellPlan, columnsPerFace, statesPerSide } from "../../reconstruction/plan.ts";
import type { Method } from "../../scheme/problem.ts";
import { stateBytes } from "../../wgsl/state.ts";
import { texelsFor } from "../../wgsl/template.ts";
import { HALVES_PER_TEXEL, layOutStencil, type StencilLayout } from "./fit-layout.ts";

/** Items are interleaved in blocks of this many, so neighbouring invocations read neighbouring texels. */
export const BLOCK = 64;

/**
 * Records and links are interleaved in narrower bands. A band's texels still fill whole cache lines, and a CPU, which takes a
 * band at a time, then reads straight through memory.
 */
export const BAND = 8;

/** A link is a local index less the cell's own, plus this. Its high half is stored only in blocks that need one. */
export const LINK_BIAS = 2 ** 15;
/** The top bit of a face's header says that the cell has no stencil in that direction. */
export const LACKS_STENCIL = 2 ** 31;
/** The next bit says that the face is one of `openSides`. */
export const IS_OPEN = 2 ** 30;
/** A normal is kept as a point of |x| + |y| + |z| = 1, in this many steps to the unit: by dimension. */
export const DIRECTION_STEPS = { 2: 2 ** 12, 3: 2 ** 15 - 2 };

/** A GPU gives an invocation some 250 registers; these leave room for loads and temporaries. */
const MAX_FUSED_ACCUMULATORS = 160;
/** WebGPU's default limit. */
const MAX_WORKGROUP_BYTES = 16_384;
/** A hybrid stage's marks take this much of that. */
const MARK_BYTES = 32;

export const stateTexels = ({ equations }: Method): number => texelsFor(equations.variableCount);

/**
 * What the device holds for the cells of one shape. A *record* is what congruent cells share: each stencil's
 * weights, and the basis at the Gauss points unless all cells have the same. A cell's *links* are its own: a header
 * for each face, with the neighbour in its low half and the normal; the record's slot if records are shared; and
 * each stencil's members.
 */
export interface RecordLayout {
  plan: CellPlan;
  variables: number;
  pointsPerSide: number;
  /** The coefficients are too many for registers, and pass through a table between two kernels. */
  isSplit: boolean;
  /** The faces between the cells of a block get their fluxes in the workgroup that reconstructs it. */
  keepsFaces: boolean;
  faceBasis: FaceBasis;
  /** In the order of `CellPlan.stencils`. */
  stencils: StencilLayout[];
  basisStart: number;
  basisTexelsPerFace: number;
  texels: number;
  headerWords: number;
  /** The word of the links that holds the record's slot. Without sharing, a cell's record is at its own. */
  slotWord: number | undefined;
  linkTexels: number;
  /** A cell's row of the table of coefficients: the large stencil's bounds, then each stencil's rows. */
  coefficientStarts: number[];
  coefficientTexels: number;
}

export function recordLayout(
  method: Method,
  plan: CellPlan,
  pointsPerSide: number,
  isShared: boolean,
): RecordLayout {
  const { faceCount, dimension } = plan;
  const { variableCount: variables, advectionVelocity } = method.equations;
  const accumulators = variables * plan.stencils.reduce((sum, { unknowns }) => sum + unknowns, 0);
  const isSplit = accumulators > MAX_FUSED_ACCUMULATORS;
  const faceBasis = faceBasisOf(plan);
  const headerWords = dimension - 1;
  const cursor = { word: 0, scaleEnd: 0, half: 2 * (faceCount * headerWords + Number(isShared)) };
  const stencils = plan.stencils.map((size, k) =>
    layOutStencil(method, size, { isLarge: k === 0, isSplit, faceRows: faceBasis.faceRows }, cursor),
  );
  const basisStart = texelsFor(cursor.word);
  const basisTexelsPerFace = texelsFor(plan.stencils[0].unknowns * columnsPerFace(plan));
  const coefficientStarts = [stencils[0].hasBounds ? 2 * stateTexels(method) : 0];
  for (const [k, { unknowns }] of plan.stencils.entries())
    coefficientStarts.push(coefficientStarts[k] + texelsFor(unknowns * variables));
  const fitsWorkgroup =
    BLOCK * faceCount * statesPerSide(plan) * stateBytes(variables) <=
    MAX_WORKGROUP_BYTES - (plan.isHybrid ? MARK_BYTES : 0);
  return {
    plan,
    variables,
    pointsPerSide,
    isSplit,
    // A face in the workgroup has one texel, which holds neither a warped or revolved face nor a prescribed velocity.
    keepsFaces:
      !isSplit && fitsWorkgroup && dimension === 2 && advectionVelocity.length === 0 && !plan.isRevolved,
    faceBasis,
    stencils,
    basisStart,
    basisTexelsPerFace,
    texels: basisStart + (plan.sharedBasis ? 0 : faceCount * basisTexelsPerFace),
    headerWords,
    slotWord: isShared ? faceCount * headerWords : undefined,
    linkTexels: Math.ceil(cursor.half / HALVES_PER_TEXEL),
    coefficientStarts,
    coefficientTexels: isSplit ? coefficientStarts[stencils.length] : 0,
  };
}

/** By kind. All sides have room for as many points as the shape with the most. */
export function recordLayouts(
  method: Method,
  plans: Record<number, CellPlan>,
  isShared: boolean,
): Record<number, RecordLayout> {
  const all = Object.values(plans);
  const pointsPerSide = Math.max(...all.map(statesPerSide));
  return Object.fromEntries(
    all.map((plan) => [plan.kind, recordLayout(method, plan, pointsPerSide, isShared)]),
  );
}
