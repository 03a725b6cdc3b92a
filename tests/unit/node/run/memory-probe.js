// Fails if memory grows during 50 simulations or 20,000 steps. The flags keep the heap's own growth out of it:
// node --expose-gc --max-semi-space-size=1 memory-probe.js simulations|steps gpu|cpu
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { run, Simulation } from "teno-webgpu";

const [work, backend] = process.argv.slice(2);
const set = ["mesh.generate=quads", "scheme.order=3", "scheme.type=linear", "time.cfl=0.4"];
const readings = [];

function read() {
  globalThis.gc();
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
  readings.push({ residentMB: rss / 1e6, scriptMB: (heapUsed + arrayBuffers) / 1e6 });
}

if (work === "simulations") {
  for (let count = 1; count <= 50; count++) {
    const simulation = await Simulation.create("advection", { backend, set: [...set, "mesh.h=0.1"] });
    await simulation.step(2);
    await simulation.fields();
    await simulation.dispose();
    if (count % 10 > 0) continue;
    // Native objects go a turn after their wrappers.
    globalThis.gc();
    await sleep(50);
    read();
  }
} else {
  const out = mkdtempSync(join(tmpdir(), "teno-memory-"));
  set.push("mesh.h=0.25", "time.end=1e6", "output.history=100", "output.checkpoint=1");
  const onProgress = ({ step }) => step % 4000 === 0 && read();
  await run("advection", { backend, set, out, steps: 20_000, onProgress });
  rmSync(out, { recursive: true });
}

console.table(readings);
assert.equal(readings.length, 5);
assert.ok(readings[4].scriptMB - readings[1].scriptMB < 1, "the script's memory grew");
assert.ok(readings[4].residentMB - readings[1].residentMB < 10, "the process's memory grew");
