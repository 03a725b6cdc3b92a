// Draws the stencils that the solver gives one triangle at order 5. After `npm run build`: node scripts/draw-stencils.js
import { writeFileSync } from "node:fs";
import { buildMesh } from "../dist/src/mesh/build.js";
import { generateMesh } from "../dist/src/mesh/generators/index.js";
import { CellOperators } from "../dist/src/reconstruction/cell-operators.js";
import { planCells } from "../dist/src/reconstruction/plan.js";

const PIXELS = 240;
const COLOURS = ["#8fb8de", "#f2b36b", "#8fcf9f", "#cfa3d9"];
const SIDE = [-0.5, 0.5];

const mesh = buildMesh(generateMesh({ generate: "triangles", box: [SIDE, SIDE], h: 1 / 8, seed: 1 }));
const cells = [...Array(mesh.cellCount).keys()];
const radius = (cell) => Math.hypot(...mesh.cellCentroids.subarray(2 * cell, 2 * cell + 2));
const [target] = cells.toSorted((a, b) => radius(a) - radius(b));
const operators = new CellOperators(mesh, Object.values(planCells(mesh, { type: "teno", order: 5 }))[0]);
operators.build(target);

function outline(cell) {
  const corners = Array.from(
    mesh.cellNodes.subarray(mesh.cellNodeStart[cell], mesh.cellNodeStart[cell + 1]),
    (node) =>
      [0.5 + mesh.nodes[2 * node], 0.5 - mesh.nodes[2 * node + 1]].map((x) => (PIXELS * x).toFixed(1)),
  );
  return `M${corners.join(" ")}Z`;
}

const path = (some, fill) =>
  `<path d="${some.map(outline).join("")}" fill="${fill}" stroke="#666" stroke-width="0.6"/>`;

const panels = operators.stencils.map(({ members, degree }, k) => {
  const others = [...members].filter((cell) => cell !== target);
  const title = `${k === 0 ? "Large" : `Face ${k}`}: ${others.length} cells, degree ${degree}`;
  return `<g transform="translate(${10 + k * (PIXELS + 10)} 10)">
${path(cells, "none")}
${path(others, COLOURS[k])}
${path([target], "#222")}
<text x="${PIXELS / 2}" y="${PIXELS + 22}">${title}</text>
</g>`;
});

writeFileSync(
  new URL("../docs/images/stencils.svg", import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${panels.length * (PIXELS + 10) + 10} ${PIXELS + 44}" font-family="sans-serif" font-size="15" text-anchor="middle">
<title>The stencils of one triangle at order 5</title>
<rect width="100%" height="100%" fill="white"/>
${panels.join("\n")}
</svg>
`,
);
