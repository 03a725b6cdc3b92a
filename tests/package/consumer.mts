import { type Fields, InputError, plot, readRun, run, Simulation, type Summary } from "teno-webgpu";
import { Simulation as CoreSimulation } from "teno-webgpu/core";

// Large enough that the set-up starts its worker threads.
const summary: Summary = await run("khi", { out: "out/library", steps: 2 });
if (summary.steps !== 2) throw new Error(`Took ${summary.steps} steps, not 2.`);
const saved = await readRun("out/library");
const last = await saved.snapshot();
if (last.step !== saved.summary.steps || last.fields.pressure.length !== last.mesh.cellCount)
  throw new Error("The last snapshot is not the run's last state.");
const figure = await plot("out/library", { field: "vorticity", zoom: { x: [0, 0.5] }, out: "figure.svg" });
if (figure.range?.length !== 2) throw new Error("The figure has no scale.");

const simulation = await Simulation.create("sod", { backend: "cpu", set: { "mesh.h": 0.05 } });
await simulation.step();
const fields: Fields = await simulation.fields();
const { velocity } = await simulation.fields();
await simulation.dispose();
if (velocity.length !== 3 * simulation.mesh.cellCount) throw new Error("No velocity.");
if (!("density" in fields) || fields.density.length !== simulation.mesh.cellCount)
  throw new Error("No density.");

if (!(simulation instanceof CoreSimulation)) throw new Error("The core entry is another solver.");

export const onOwnDevice = (device: GPUDevice): Promise<Summary> => run("sod", { device });

// @ts-expect-error The types must be real ones, not `any`.
const refusal: unknown = await run("sod", { device: 1 }).catch((error: unknown) => error);
if (!(refusal instanceof InputError)) throw new Error("A bad option was not an InputError.");
