import { toFields } from "../../../src/case/prepare/units.ts";
import { prepare, withBackend } from "../../support/solver.js";

/**
 * An isentropic vortex of radius 1 in gas with ρ = p = 1, which starts four radii from xmax and is carried out
 * through it at this Mach number. `swirl` is its greatest speed over the stream's. In 3D its axis is along z.
 */
export function leavingVortex({ type, mach, swirl, generate = "quads", h = 1 / 3, slope = 0, scheme = {} }) {
  const speed = mach * Math.sqrt(1.4);
  const isSolid = ["hexes", "tets", "prisms"].includes(generate);
  const stream = { rho: 1, u: speed, v: slope * speed, p: 1 };
  const outlet = type === "farfield" ? { type, ...stream } : { type, p: 1, reflecting: false };
  return {
    mesh: {
      generate,
      box: [[-4, 4], [-5, 5], ...(isSolid ? [[0, h]] : [])],
      h,
      periodic: ["y"],
    },
    scheme,
    time: { end: 9 / speed },
    define: {
      swirl: `${swirl * speed} * exp((1 - x^2 - y^2)/2)`,
      temperature: "1 - (gamma - 1)/(2*gamma) * swirl^2",
    },
    initial: {
      rho: "temperature^2.5",
      u: `${stream.u} - swirl*y`,
      v: `${stream.v} + swirl*x`,
      p: "temperature^3.5",
    },
    boundary: [
      { on: "xmin", type: "farfield", ...stream },
      { on: "xmax", ...outlet },
      ...(isSolid ? [{ type: "wall" }] : []),
    ],
  };
}

/**
 * Over the vortex's dip in pressure: the greatest error of pressure at the end, when the vortex is five radii past
 * the outlet, and the greatest that there ever was more than four radii from its centre.
 */
export async function reflection(input, backend) {
  const prepared = await prepare(input);
  const { problem, initialState } = prepared;
  const { cellCentroids, dimension } = problem.mesh;
  const errors = (state) => toFields(problem, state).pressure.map((p) => Math.abs(p - 1));
  const dip = Math.max(...errors(initialState));
  return withBackend(prepared, { backend }, async (solver) => {
    const greatest = [];
    for (let travelled = 3; travelled <= 9; travelled += 0.5) {
      await solver.advance(Infinity, (travelled / 9) * problem.endTime);
      const isClear = (_, cell) => cellCentroids[dimension * cell] < travelled - 4;
      greatest.push(Math.max(...errors(await solver.read()).filter(isClear)) / dip);
    }
    return { left: greatest.at(-1), worst: Math.max(...greatest) };
  });
}
