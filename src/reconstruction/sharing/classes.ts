import type { Mesh } from "../../mesh/mesh.ts";
import { sharedArray } from "../../mesh/shared-array.ts";
import { CellOperators } from "../cell-operators.ts";
import type { Extrapolation } from "../fit/wall-constraint.ts";
import type { CellPlan, FitRules } from "../plan.ts";
import { followRoute, TraversalTree } from "../stencils/traversal-tree.ts";
import { countLabels, firstSimilarCells, withNeighbours } from "./similarity.ts";

/** A cell is worth a class if this many have its surroundings, three cells deep. */
const MIN_CLASS_SIZE = 4;
/** Sharing costs each cell a few bytes, so it must spare this fraction of the fits. */
const MIN_SAVING = 0.05;
/** A cell tries only the classes of its group that matched last. */
const MAX_TRIED = 48;
/** Classes are fitted on one thread, so a group may found these few, and one more for each eight cells. */
const FREE_CLASSES = 4;
const CELLS_PER_CLASS = 8;

/** Cells whose surroundings are similar, as far as their fit looks. They have the same operators. */
export interface CellClass {
  /** From any of its cells to all that the fit looks at. */
  route: Int32Array;
  /** The step of each member of its stencils; a wall ghost stays as it is. */
  members: Int32Array;
  /** With steps for sources. */
  extrapolations: Extrapolation[];
  isReduced: boolean;
  missingStencils: number;
}

export interface Classes {
  /** By mesh cell, on shared memory: an index into `classes`, or -1. */
  classOf: Int32Array;
  classes: CellClass[];
}

/** Keeps the operators of the next class, and returns its members in the order that they then have. */
export type ClassKeeper = (operators: CellOperators, shapeIndex: number) => Int32Array;

/** Cells that look alike nearby, and the classes among them, last matched first. */
interface Group {
  tried: number[];
  credit: number;
}

class ClassFinder {
  readonly classes: CellClass[] = [];
  private readonly mesh: Mesh;
  private readonly labels: Int32Array;
  private readonly operators: Record<number, CellOperators>;
  private readonly keep: ClassKeeper;
  private steps = new Int32Array(0);

  constructor(
    mesh: Mesh,
    plans: Record<number, CellPlan>,
    labels: Int32Array,
    keep: ClassKeeper,
    rules: FitRules,
  ) {
    this.mesh = mesh;
    this.labels = labels;
    this.keep = keep;
    this.operators = Object.fromEntries(
      Object.values(plans).map((plan) => [plan.shapeIndex, new CellOperators(mesh, plan, rules)]),
    );
  }

  classify(cell: number, group: Group): number {
    const { tried } = group;
    group.credit += 1 / CELLS_PER_CLASS;
    for (let i = 0; i < tried.length; i++) {
      const index = tried[i];
      if (!followRoute(this.mesh, this.classes[index].route, cell, this.steps, this.labels)) continue;
      if (i > 0) tried.copyWithin(1, 0, i)[0] = index;
      return index;
    }
    if (group.credit < 1) return -1;
    group.credit--;
    const index = this.found(cell);
    if (index >= 0 && tried.unshift(index) > MAX_TRIED) tried.pop();
    return index;
  }

  private found(cell: number): number {
    const shapeIndex = this.mesh.cellShapes[cell];
    const operators = this.operators[shapeIndex];
    const tree = new TraversalTree(cell);
    operators.neighbourhood.tree = tree;
    operators.build(cell);
    if (tree.isWrapped) return -1;
    if (tree.cells.length > this.steps.length) this.steps = new Int32Array(2 * tree.cells.length);
    const toSteps = (cells: Int32Array) => cells.map((member) => (member < 0 ? member : tree.stepOf(member)));
    const members = toSteps(this.keep(operators, shapeIndex));
    const extrapolations = operators.extrapolations.map((each) => ({
      ...each,
      sources: toSteps(each.sources),
    }));
    const { isReduced, missingStencils } = operators;
    return (
      this.classes.push({
        route: tree.route(this.labels),
        members,
        extrapolations,
        isReduced,
        missingStencils,
      }) - 1
    );
  }
}

/**
 * Sorts cells into classes by their geometry and the rules alone, and fits each class once. The result follows from the
 * whole mesh, so every rank finds the same. Undefined where there is too little to share.
 */
export function findClasses(
  mesh: Mesh,
  plans: Record<number, CellPlan>,
  keep: ClassKeeper,
  rules: FitRules = {},
): Classes | undefined {
  const { cellCount } = mesh;
  const similarCells = firstSimilarCells(mesh);
  const copies = similarCells.reduce((count, first, cell) => count + Number(first !== cell), 0);
  if (copies < MIN_SAVING * cellCount) return undefined;
  const { walls, degrees } = rules;
  const kinds = degrees ? similarCells.map((first, cell) => 8 * first + degrees[cell]) : similarCells;
  const labels = withNeighbours(mesh, kinds, walls);
  const groupOf = withNeighbours(mesh, withNeighbours(mesh, labels));
  const sizes = countLabels(groupOf);
  const finder = new ClassFinder(mesh, plans, labels, keep, rules);
  const groups = new Map<number, Group>();
  const classOf = sharedArray(Int32Array, cellCount).fill(-1);
  let classified = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    if (sizes[groupOf[cell]] < MIN_CLASS_SIZE) continue;
    let group = groups.get(groupOf[cell]);
    if (!group) {
      group = { tried: [], credit: FREE_CLASSES };
      groups.set(groupOf[cell], group);
    }
    classOf[cell] = finder.classify(cell, group);
    if (classOf[cell] >= 0) classified++;
  }
  const { classes } = finder;
  return classified - classes.length >= MIN_SAVING * cellCount ? { classOf, classes } : undefined;
}
