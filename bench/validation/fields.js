// The cases that are judged by pictures and landmarks.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { greatest, integral, least, machReflection } from "../../tests/support/flow-measures.js";
import { ORDERS, OUT, percent, plot, scheme, scientific, solve, TENOS_AND_RIVALS, tabulate } from "./runs.js";

const PAPER_CONTOURS = "--contours 43 --range 1.887:20.9 --zoom 0:3";

export async function rotation() {
  const runs = TENOS_AND_RIVALS.map((settings) => solve("rotation", "mesh.h=1/80", settings));
  await tabulate(runs, (cells, { errors }) => ({
    Overshoot: percent(greatest(cells, ({ q }) => q) - 1),
    Undershoot: percent(-least(cells, ({ q }) => q)),
    "L1 error": scientific(errors.q.l1),
  }));
  plot("rotation", runs, "--columns 3");
}

function shearLayerMeasures(cells) {
  const kineticEnergy = integral(cells, ({ rho, u, v }) => (rho * (u * u + v * v)) / 2);
  // Half the square has density 2 and half 1, with u² = 1/4 and v² = 1e-4 sin²(2πx).
  const initial = (1.5 * (0.25 + 1e-4 / 2)) / 2;
  return {
    "Kinetic energy kept": `${((100 * kineticEnergy) / initial).toFixed(2)}%`,
    "Its part across the layers": scientific(integral(cells, ({ rho, v }) => (rho * v * v) / 2)),
  };
}

export async function khi() {
  const schemes = [...ORDERS.map((order) => scheme("teno", order)), scheme("cweno", 5), scheme("cweno", 6)];
  const runs = schemes.map((settings) => solve("khi", "mesh.h=1/80", settings));
  await tabulate(runs, shearLayerMeasures);
  plot("khi-schemes", runs, "--columns 3");
  plot("khi-energy", runs, "--history kinetic_energy");
}

export async function khiFine() {
  const run = solve("khi", "mesh.h=1/128", scheme("teno", 5));
  await tabulate([run], shearLayerMeasures);
  plot("khi", [run], "--width 700");
}

function reflectionMeasures(cells, { retries }) {
  const edge = Math.sqrt((2.3 * integral(cells, () => 1)) / cells.length);
  const { stemFoot, triplePoint, reflectedTop, leastDensity, greatestDensity } = machReflection(cells, edge);
  return {
    "Foot of the stem": stemFoot.toFixed(2),
    "Triple point": `(${triplePoint.map((value) => value.toFixed(2)).join(", ")})`,
    "Top of the reflected shock": reflectedTop.toFixed(2),
    Density: `${leastDensity.toFixed(2)} to ${greatestDensity.toFixed(1)}`,
    "Steps redone": retries,
  };
}

export async function dmr() {
  const runs = [
    ...ORDERS.map((order) => solve("dmr", scheme("teno", order))),
    ...[5, 6].map((order) => solve("dmr", scheme("cweno", order))),
    ...[5, 6].map((order) => solve("dmr", scheme("weno", order), "scheme.limiter=extended-bounds")),
  ];
  await tabulate(runs, reflectionMeasures);
  plot("dmr-schemes", runs, `${PAPER_CONTOURS} --columns 2`);
}

export async function dmrFine() {
  const run = solve("dmr", "mesh.h=1/100", "mesh.box=[[0,3.2],[0,1]]", scheme("teno", 5));
  await tabulate([run], reflectionMeasures);
  plot("dmr-contours", [run], PAPER_CONTOURS);
  plot("dmr", [run], "--zoom 0:3.1 --colormap turbo --range 1.4:21 --width 1600");
}

/** Has Gmsh fill a box with triangles, and returns the setting that uses them. */
function gmshBox(name, [x0, x1], [y0, y1], h) {
  const [geometry, mesh] = ["geo", "msh"].map((extension) => join(OUT, `${name}.${extension}`));
  mkdirSync(OUT, { recursive: true });
  writeFileSync(
    geometry,
    `SetFactory("OpenCASCADE");
Rectangle(1) = {${x0}, ${y0}, 0, ${x1 - x0}, ${y1 - y0}};
Mesh.MeshSizeMin = ${h}; Mesh.MeshSizeMax = ${h};
Physical Curve("ymin") = {1}; Physical Curve("xmax") = {2};
Physical Curve("ymax") = {3}; Physical Curve("xmin") = {4};
Physical Surface("gas") = {1};
`,
  );
  execFileSync("gmsh", ["-2", geometry, "-o", mesh]);
  return `mesh.file=${mesh}`;
}

export async function gmsh() {
  const reflection = solve("dmr", gmshBox("dmr", [0, 4], [0, 1], 1 / 25));
  const shearLayers = solve("khi", gmshBox("khi", [-0.5, 0.5], [-0.5, 0.5], 1 / 50));
  await tabulate([reflection], reflectionMeasures);
  await tabulate([shearLayers], shearLayerMeasures);
  plot("dmr-gmsh", [reflection], PAPER_CONTOURS);
  plot("khi-gmsh", [shearLayers], "--width 700");
}

export const forwardStep = () => plot("forward-step", [solve("forward-step")], "--contours 30 --fill");

export const riemann2d = () => plot("riemann-2d", [solve("riemann-2d")], "--contours 30 --fill --width 700");
