import { formatPrecisely } from "../../common/format.ts";
import { sideNodes } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import type { SourceLocations } from "../source-location.ts";
import { sideTolerance } from "../topology/twin-finder.ts";

/** An axis, or the names of two boundaries. */
export type Periodicity = string | readonly [string, string];

interface SideSet {
  label: string;
  sides: number[];
}

/** Two sets of sides, and roughly the translation that carries the first onto the second. */
export interface SidePair {
  from: SideSet;
  to: SideSet;
  shift: number[];
}

export function sidePair(mesh: Mesh, periodicity: Periodicity, locations: SourceLocations): SidePair {
  const pair =
    typeof periodicity === "string"
      ? pairByAxis(mesh, periodicity, locations)
      : pairByName(mesh, periodicity, locations);
  for (const { label, sides } of [pair.from, pair.to]) {
    if (sides.some((side) => mesh.sideTwins[side] >= 0)) {
      throw locations.mesh(`the side ${label} is made periodic twice. List it once in mesh.periodic.`);
    }
  }
  return pair;
}

function pairByAxis(mesh: Mesh, name: string, locations: SourceLocations): SidePair {
  const { dimension, nodes, bounds, sideTwins, sideShifts } = mesh;
  const axes = ["x", "y", "z"].slice(0, dimension);
  const axis = axes.indexOf(name.toLowerCase());
  if (axis < 0) {
    throw locations.mesh(
      `mesh.periodic names "${name}", which is no axis of a ${dimension}D mesh. ` +
        `Give ${axes.join(" or ")}, or a pair of boundary names such as ["left", "right"].`,
    );
  }
  // Sides that are periodic already count too, so that listing them twice is told as such.
  const outer: number[] = [];
  for (let side = 0; side < sideTwins.length; side++)
    if (sideTwins[side] < 0 || sideShifts[side] > 0) outer.push(side);
  const [from, to] = [bounds.min[axis], bounds.max[axis]].map((level): SideSet => {
    const label = `${axes[axis]} = ${formatPrecisely(level)}`;
    const sides = outer.filter((side) => {
      const gaps = sideNodes(mesh, side).map((node) => Math.abs(nodes[node * dimension + axis] - level));
      return Math.max(...gaps) <= sideTolerance(mesh, side);
    });
    if (sides.length > 0) return { label, sides };
    throw locations.mesh(
      `the periodic sides along ${axes[axis]} do not match: no boundary face lies flat on ${label}, where the ` +
        "mesh ends. For sides that are slanted or curved, give a pair of boundary names in mesh.periodic.",
    );
  });
  return {
    from,
    to,
    shift: axes.map((_, each) => (each === axis ? bounds.max[axis] - bounds.min[axis] : 0)),
  };
}

function pairByName(mesh: Mesh, names: readonly [string, string], locations: SourceLocations): SidePair {
  const known = [...mesh.boundaries.keys()];
  const [from, to] = names.map((name): SideSet => {
    const alike = known.filter((each) => each.toLowerCase() === name.toLowerCase());
    const found = alike.length === 1 ? alike[0] : name;
    const sides = mesh.boundaries.get(found);
    if (sides) return { label: `"${found}"`, sides: Array.from(sides) };
    throw locations.mesh(
      `mesh.periodic names "${name}", which is no boundary of this mesh. ` +
        (known.length > 0
          ? `Its boundaries are: ${known.join(", ")}.`
          : 'It has no named ones: give an axis, such as "x".'),
    );
  });
  if (from.label === to.label) {
    throw locations.mesh(
      `mesh.periodic pairs ${from.label} with itself. Name two boundaries, or give an axis.`,
    );
  }
  const start = lowestCorner(mesh, from.sides);
  return { from, to, shift: lowestCorner(mesh, to.sides).map((x, axis) => x - start[axis]) };
}

function lowestCorner(mesh: Mesh, sides: number[]): number[] {
  const nodes = sides.flatMap((side) => sideNodes(mesh, side));
  return mesh.bounds.max.map((most, axis) =>
    nodes.reduce((least, node) => Math.min(least, mesh.nodes[node * mesh.dimension + axis]), most),
  );
}
