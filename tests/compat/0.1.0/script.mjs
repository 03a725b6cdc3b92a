// A user's script, which takes the package's every export, option and member, and prints what it got.
import {
  BreakdownError,
  DeviceError,
  DeviceLostError,
  InputError,
  OutputError,
  run,
  Simulation,
  TenoError,
} from "teno-webgpu";

const count = 20;
const mesh = {
  nodes: Array.from({ length: 2 * count + 2 }, (_, i) => [Math.floor(i / 2) / count, (i % 2) / count]),
  cells: Array.from({ length: count }, (_, i) => [2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1]),
  boundaries: { left: [[0, 1]] },
};
const tube = {
  scheme: { order: 3 },
  time: { end: 0.1 },
  boundary: [{ type: "wall" }],
  output: { forces: ["left"], probes: [[0.3, 0.02]] },
};
const initial = (x) => ({ rho: 2 - x, u: 0.5 * Math.sin(Math.PI * x), v: 0, p: 3 - x });
const lists = (arrays) =>
  Object.fromEntries(Object.entries(arrays).map(([name, x]) => [name, x.length ? Array.from(x) : x]));
const total = (values) => values.reduce((sum, x) => sum + x, 0);

const gas = await Simulation.create(tube, { mesh, initial, backend: "cpu" });
const first = await gas.fields();
await gas.step(2);
const stepsTaken = gas.steps;
let progress;
await gas.advance({
  until: 0.05,
  steps: 100,
  signal: new AbortController().signal,
  onProgress: (latest) => {
    progress = latest;
  },
});
const last = await gas.fields();
const measures = await gas.measure();
const { backend, adapter, deviceBytes, notices, time } = gas;
await gas.dispose();

const wave = await Simulation.create("advection", { set: ["mesh.h=1/8", "scheme.order=3"], backend: "cpu" });
await wave.advance({ until: 0.05 });
const errors = await wave.errors();
const { q } = await wave.fields();
await wave[Symbol.asyncDispose]();

const options = { mesh, initial: last, backend: "cpu", out: "out", onNotice: () => {} };
const paused = await run(tube, { ...options, steps: 2, overwrite: true });
const summary = await run(tube, { ...options, resume: true });
const refusal = await run("sod", { set: ["scheme.order=99"] }).catch((error) => error);

const same = {
  errors: [BreakdownError, DeviceError, InputError, OutputError].map(
    (type) => type.prototype instanceof TenoError,
  ),
  lostDevice: DeviceLostError.prototype instanceof DeviceError,
  refusal: [refusal instanceof InputError, refusal.exitCode],
  simulation: { backend, adapter, deviceBytes, time, stepsTaken, waveCells: q.length },
  mesh: { dimension: gas.mesh.dimension, cells: gas.mesh.cellCount, volume: total(gas.mesh.cellVolumes) },
  first: lists(first),
  runs: [paused.status, summary.status, summary.resumedFrom, summary.time],
};
const near = { last: lists({ density: last.density, pressure: last.pressure }) };
const alike = { mesh: lists(gas.mesh), notices, progress, measures, errors, summary };
console.log(JSON.stringify({ same, near, alike }));
