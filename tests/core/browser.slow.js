import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { parse } from "smol-toml";
import { expect, onTestFinished, test } from "vitest";
import { Simulation } from "../../src/index.ts";
import { bundleCore, WAVE } from "./bundle.js";

const FLAGS = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

async function solve(create, input, backend) {
  const simulation = await create(input, { backend });
  await simulation.advance();
  const { density } = await simulation.fields();
  await simulation.dispose();
  return { backend: simulation.backend, adapter: simulation.adapter, density: [...density] };
}

test("Chromium runs the bundle on its own WebGPU and on the CPU, to Node's answer", async () => {
  const server = createServer((_, response) =>
    response.setHeader("content-type", "text/html").end("<title>teno</title>"),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: FLAGS,
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.addScriptTag({ content: (await bundleCore()).code });

  const expected = await solve(Simulation.create, parse(WAVE), "cpu");
  const inPage = (backend) =>
    page.evaluate(`(${solve})(teno.Simulation.create, ${JSON.stringify(WAVE)}, "${backend}")`);
  const gap = ({ density }) =>
    Math.max(...expected.density.map((value, cell) => Math.abs(value - density[cell])));
  const onGpu = await inPage("auto");
  expect(onGpu).toMatchObject({
    backend: "gpu",
    adapter: { name: expect.stringMatching(/swiftshader/i), software: true },
  });
  expect(gap(onGpu)).toBeLessThan(1e-4);
  expect(gap(await inPage("cpu"))).toBeLessThan(1e-12);
});
