import { afterAll } from "vitest";
import { acquireDevice } from "../../src/node/adapters/dawn.ts";

const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [1, 4, 8, 128];

/**
 * Returns a function that runs WGSL once for each row of numbers. `body` reads its row as `x[i]`, and `results` are
 * f32 expressions, whose values come back as one row each.
 */
export function wgslRunner() {
  let acquired;
  afterAll(() => acquired?.release());
  return async ({ library, code = "", body, results }, rows) => {
    acquired ??= await acquireDevice({});
    const { device } = acquired;
    const kernel = `${code}
@group(0) @binding(0) var<storage, read> test_rows: array<array<f32, ${rows[0].length}>>;
@group(0) @binding(1) var<storage, read_write> test_results: array<array<f32, ${results.length}>>;
@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let x = test_rows[id.x];
  ${body}
  test_results[id.x] = array(${results.join(", ")});
}`;
    const source = library ? library.wgsl(kernel) : kernel;
    const module = device.createShaderModule({ code: source });
    const fault = (await module.getCompilationInfo()).messages.find(({ type }) => type === "error");
    if (fault) throw new Error(`${fault.message}: ${source.split("\n")[fault.lineNum - 1]}`);
    const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
    const numbers = Float32Array.from(rows.flat());
    const size = 4 * rows.length * results.length;
    const input = device.createBuffer({ size: numbers.byteLength, usage: STORAGE | COPY_DST });
    const output = device.createBuffer({ size, usage: STORAGE | COPY_SRC });
    const readable = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
    device.queue.writeBuffer(input, 0, numbers);
    const entries = [input, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(rows.length);
    pass.end();
    encoder.copyBufferToBuffer(output, 0, readable, 0, size);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(MAP_READ);
    const values = Array.from(new Float32Array(readable.getMappedRange()));
    for (const buffer of [input, output, readable]) buffer.destroy();
    return rows.map((_, row) => values.slice(row * results.length, (row + 1) * results.length));
  };
}
