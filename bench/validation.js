// Makes the tables and figures of docs/results/flows.md. After `npm run build`:
//   node bench/validation.js NAME... [key=value...]
// Runs are kept in out/validation and used again; delete that folder after changing the solver.
import { PROFILES, TUBES } from "../tests/support/references.js";
import * as fields from "./validation/fields.js";
import * as profiles from "./validation/profiles.js";
import { rayleighTaylor } from "./validation/rayleigh-taylor.js";
import { reference } from "./validation/reference-table.js";
import * as viscous from "./validation/viscous.js";

const JOBS = {
  references: () => Object.keys({ ...TUBES, ...PROFILES }).map(reference),
  tubes: profiles.tubes,
  "tubes-quads": profiles.tubesOnQuads,
  rotation: fields.rotation,
  "shu-osher": profiles.shuOsher,
  explosions: profiles.explosions,
  khi: fields.khi,
  "khi-fine": fields.khiFine,
  dmr: fields.dmr,
  "dmr-fine": fields.dmrFine,
  gmsh: fields.gmsh,
  "explosion-3d": profiles.explosion3d,
  "forward-step": fields.forwardStep,
  "riemann-2d": fields.riemann2d,
  sedov: profiles.sedov,
  cylinder: viscous.cylinder,
  "khi-viscous": viscous.khiViscous,
  "viscous-shock-tube": viscous.viscousShockTube,
  "taylor-green": viscous.taylorGreen,
  "rayleigh-taylor": rayleighTaylor,
};

const names = process.argv.slice(2).filter((word) => !word.includes("="));
if (names.length === 0 || names.some((name) => !Object.hasOwn(JOBS, name))) {
  console.error(
    `Name one or more of: ${Object.keys(JOBS).join(", ")}. Settings such as mesh.h=1/200 may follow.`,
  );
  process.exit(2);
}
for (const name of names) await JOBS[name]();
