// Run by Deno. Prints what naga says of each .wgsl file under a folder that it refuses.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const device = await (await navigator.gpu.requestAdapter()).requestDevice();
const refused = [];
for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".wgsl"))) {
  device.pushErrorScope("validation");
  device.createShaderModule({ code: readFileSync(join(folder, file), "utf8") });
  const error = await device.popErrorScope();
  if (error) refused.push(`${file}: ${error.message}`);
}
console.log(JSON.stringify(refused));
