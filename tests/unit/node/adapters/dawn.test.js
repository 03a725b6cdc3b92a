import { readdirSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { DeviceError, NoAdapterError } from "../../../../src/common/errors.ts";
import { acquireDevice, listAdapters } from "../../../../src/node/adapters/dawn.ts";

setFlagsFromString("--expose-gc");
const gc = runInNewContext("gc");

async function collectGarbage() {
  for (let pass = 0; pass < 2; pass++) {
    gc();
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

async function squaresOn(device) {
  const code = `
    @group(0) @binding(0) var<storage, read_write> squares: array<u32>;
    @compute @workgroup_size(4) fn main(@builtin(global_invocation_id) id: vec3u) { squares[id.x] = id.x * id.x; }`;
  const pipeline = await device.createComputePipelineAsync({
    layout: "auto",
    compute: { module: device.createShaderModule({ code }) },
  });
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });
  const staging = device.createBuffer({ size: 16, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  const entries = [{ binding: 0, resource: { buffer } }];
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, 16);
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
  await staging.mapAsync(GPUMapMode.READ);
  return [...new Uint32Array(staging.getMappedRange())];
}

describe.each([
  ["the default adapter", undefined],
  ["SwiftShader", "sWiFtShAdEr"],
])("%s", (_, adapter) => {
  test("runs a kernel, with the limits and timestamps that it lists", async () => {
    const acquired = await acquireDevice({ adapter });
    const all = await listAdapters();
    const listed = adapter ? all.find(({ name }) => name.includes("SwiftShader")) : all[0];
    expect(acquired.adapter).toEqual({ name: listed.name, software: listed.software });
    for (const [name, value] of Object.entries(listed.limits))
      expect(acquired.device.limits[name]).toBe(value);
    expect(acquired.device.features.has("timestamp-query")).toBe(listed.features.includes("timestamp-query"));
    expect(await squaresOn(acquired.device)).toEqual([0, 1, 4, 9]);
    acquired.release();
  });

  test("keeps one device working while others come and go, and leaks nothing", async () => {
    const kept = await acquireDevice({ adapter });
    const rounds = async (count) => {
      const references = [];
      for (let round = 0; round < count; round++) {
        const { device, release } = await acquireDevice({ adapter });
        references.push(new WeakRef(device));
        release();
        if (round % 10 === 9) await collectGarbage();
      }
      return references;
    };
    await rounds(10);
    const handles = () => readdirSync("/proc/self/fd").length + readdirSync("/proc/self/task").length;
    const before = process.platform === "linux" ? handles() : 0;
    const references = await rounds(50);
    await collectGarbage();
    expect(references.filter((reference) => reference.deref()).length).toBeLessThanOrEqual(1);
    if (process.platform === "linux") expect(handles()).toBeLessThanOrEqual(before + 2);
    expect(await squaresOn(kept.device)).toEqual([0, 1, 4, 9]);
    kept.release();
  });

  test("gives a new device after one is destroyed", async () => {
    const first = await acquireDevice({ adapter });
    first.device.destroy();
    expect((await first.device.lost).reason).toBe("destroyed");
    first.release();
    const second = await acquireDevice({ adapter });
    expect(await squaresOn(second.device)).toEqual([0, 1, 4, 9]);
    second.release();
  });

  test("passes a released device on to one taker, unless it is lost", async () => {
    const take = () => acquireDevice({ adapter, reuses: true });
    const first = await take();
    first.release();
    const [second, third] = await Promise.all([take(), take()]);
    expect([second, third].filter(({ device }) => device === first.device)).toHaveLength(1);
    first.release();
    const fourth = await take();
    expect(new Set([second.device, third.device, fourth.device]).size).toBe(3);
    second.release();
    third.release();
    expect((await second.device.lost).reason).toBe("destroyed");
    fourth.release();
    fourth.device.destroy();
    const fifth = await take();
    expect(await squaresOn(fifth.device)).toEqual([0, 1, 4, 9]);
    fifth.device.destroy();
  });
});

test("a name that matches nothing lists the real ones, and is no reason to fall back", async () => {
  const error = await acquireDevice({ adapter: "abacus" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DeviceError);
  expect(error).not.toBeInstanceOf(NoAdapterError);
  for (const { name } of await listAdapters()) expect(error.message).toContain(name);
});

test("the drivers' settings do not stay in the environment", () => {
  expect(JSON.stringify(process.env)).not.toContain("vk_swiftshader_icd");
});
