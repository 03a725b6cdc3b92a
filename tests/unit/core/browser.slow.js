import { once } from "node:events";
import { createServer } from "node:http";
import { parse } from "smol-toml";
import { expect, onTestFinished, test } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { launchChromium } from "../../support/chromium.js";
import { bundleCore, WAVE } from "./bundle.js";

async function solve(create, input, backend) {
  const simulation = await create(input, { backend });
  await simulation.advance();
  const { density } = await simulation.fields();
  await simulation.dispose();
  return { backend: simulation.backend, adapter: simulation.adapter, density: [...density] };
}

/** The colours of a figure of x, a fifth and three quarters of the way across. */
function drawRamp({ drawFieldFigure, plainFigure }) {
  const mesh = {
    dimension: 2,
    nodes: Float64Array.of(0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1),
    cellShapes: Uint8Array.of(1, 1),
    cellNodeStart: Int32Array.of(0, 4, 8),
    cellNodes: Int32Array.of(0, 1, 4, 3, 1, 2, 5, 4),
  };
  const context = document.createElement("canvas").getContext("2d");
  drawFieldFigure(
    { context, fontFamily: "sans-serif" },
    plainFigure(mesh, [0, 1], { name: "x", title: "Ramp" }),
  );
  const { width, height } = context.canvas;
  return [0.2, 0.75].map((share) => context.getImageData(share * width, height / 2, 1, 1).data.join());
}

test("Chromium runs the bundle on its own WebGPU and on the CPU, to Node's answer, and draws a figure", async () => {
  const server = createServer((_, response) =>
    response.setHeader("content-type", "text/html").end("<title>teno</title>"),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.addScriptTag({
    content: (await bundleCore('export * from "./dist/src/plot/field-figure.js";')).code,
  });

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
  // The two ends of viridis.
  expect(await page.evaluate(`(${drawRamp})(teno)`)).toEqual(["68,1,84,255", "253,231,37,255"]);
});
