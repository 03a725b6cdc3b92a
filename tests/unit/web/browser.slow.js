// The app in Chromium, as a visitor uses it.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { rgb } from "d3-color";
import { interpolateViridis } from "d3-scale-chromatic";
import { decode } from "fast-png";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { readVtu } from "../../../src/output/vtu-reader.ts";
import { launchChromium } from "../../support/chromium.js";
import { readCsv, scratch, sets, teno } from "../../support/runs.js";
import { sample } from "../mesh/outline.js";
import { cgnsTree, hdf5 } from "../mesh/readers/cgns-writer.js";
import {
  colourAt,
  download,
  drop,
  eventually,
  LIGHT,
  pixelAt,
  press,
  probe,
  query,
  reach,
  visit,
} from "./pages.js";
import { CHANNEL, channelMesh, serve, writeFiles } from "./support.js";

const newFolder = scratch();
const channel = join(writeFiles(newFolder(), CHANNEL), "cases/channel.toml");
const MARKUP = "<img/src=x>";
let browser;
let server;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), serve(channel)]);
});
afterAll(async () => {
  server.stop();
  await browser.close();
});

async function commandLine(name, set, ...more) {
  const out = more.includes("--out") ? [] : ["--out", newFolder()];
  const { stdout, stderr, code } = await teno(
    "run",
    name,
    ...sets(set),
    "--backend",
    "cpu",
    "--json",
    ...out,
    ...more,
  ).ended;
  return code === 0 ? JSON.parse(stdout) : stderr;
}

function expectSameErrors(ours, theirs) {
  const [[key, norms]] = Object.entries(theirs.errors);
  expect(ours).toMatchObject({
    status: "finished",
    backend: "gpu",
    cells: theirs.cells,
    steps: theirs.steps,
  });
  for (const [norm, value] of Object.entries(norms))
    expect(Math.abs(ours.errors[key][norm] / value - 1)).toBeLessThan(0.01);
}

test("a case from a link runs to the command line's errors, which its checkpoint also reaches", async () => {
  // A disc, whose nodes Chromium and Node round differently.
  const set = [
    ...LIGHT,
    "mesh.ball={center=[5,5],radius=5}",
    "mesh.periodic=",
    "boundary.0.type=state",
    "mesh.h=0.5",
    "time.end=1",
  ];
  const expected = await commandLine("vortex", set);
  const page = await visit(browser, server.address, query("vortex", set));
  await reach(page, "idle");
  await press(page, "Step");
  await page.keyboard.press(".");
  await eventually(() => page.textContent("#steps")).toBe("2");
  await reach(page, "paused");
  const out = writeFiles(newFolder(), {
    "checkpoint.teno": await download(page, "Checkpoint"),
    "history.csv": await download(page, "History"),
  });
  await press(page, "Run");
  const summary = await reach(page, "finished");
  expectSameErrors(summary, expected);
  expect(readCsv(join(out, "history.csv")).at(-1).step).toBe(2);
  const resumed = await commandLine(out, [], "--resume", "--out", out);
  expect(resumed).toMatchObject({ resumedFrom: 2 });
  expectSameErrors(summary, resumed);

  const history = writeFiles(newFolder(), { "history.csv": await download(page, "History") });
  const [ours, theirs] = [history, out].map((folder) => readCsv(join(folder, "history.csv")));
  expect(ours.map(({ step }) => step)).toEqual(theirs.map(({ step }) => step));
  expect(ours.at(-1).mass / theirs.at(-1).mass).toBeCloseTo(1, 5);
  const bytes = await download(page, "VTU");
  const read = async (position, length) => new Uint8Array(bytes.subarray(position, position + length));
  const { fields, time } = await readVtu({ name: "page", size: bytes.length, read });
  expect([time, Math.min(...fields.density)]).toEqual([1, expect.closeTo(ours.at(-1).min_density, 5)]);
  expect(decode(await download(page, "PNG")).width).toBe((await page.locator("#stage").boundingBox()).width);

  await page.locator("#case").focus();
  await page.keyboard.press("Space");
  await reach(page, "finished");

  // Looking at the flow changes no bit of it.
  await page.keyboard.press("r");
  await reach(page, "idle");
  expect([await page.textContent("#steps"), await page.inputValue("#case")]).toEqual(["0", "vortex"]);
  await press(page, "Troubled");
  await press(page, "Run");
  expect((await reach(page, "finished")).errors).toEqual(summary.errors);
});

test("the export runs from a subfolder of a plain host, at a phone's width", async () => {
  const root = newFolder();
  expect((await teno("web", "--export", join(root, "some/where")).ended).code).toBe(0);
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const host = createServer(({ url }, response) => {
    const path = join(root, new URL(url, "http://host").pathname.replace(/\/$/, "/index.html"));
    if (!existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": types[extname(path)] ?? "text/plain" }).end(readFileSync(path));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => host.close());
  const set = ["mesh.h=1/16", "scheme.order=4", "time.end=1"];
  const base = `http://127.0.0.1:${host.address().port}/some/where/`;
  const page = await visit(browser, base, query("rotation", set, { run: 1 }), {
    viewport: { width: 360, height: 700 },
  });
  expectSameErrors(await reach(page, "finished"), await commandLine("rotation", set));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("the canvas shows the named case's flow, on its own mesh and table; an edit and a mesh take effect", async () => {
  const page = await visit(browser, server.address);
  await reach(page, "idle");
  // The density is 1 + x, so the cells' averages run from 1 + 1/12 to 3 - 1/12.
  const [left, right] = [await pixelAt(page, 0.21, 0.41), await pixelAt(page, 0.83, 0.55)];
  for (const pixel of [left, right]) {
    const [density, x] = await probe(page, pixel);
    expect(Math.abs(density - 1 - x)).toBeLessThan(1 / 6);
    const { r, g, b } = rgb(interpolateViridis((density - 13 / 12) / (22 / 12)));
    expect(await colourAt(page, pixel)).toEqual([r, g, b].map((level) => expect.closeTo(level, -1)));
  }
  const [, x, y] = await probe(page, left);
  await page.mouse.wheel(0, -400);
  await page.mouse.down();
  await page.mouse.move(...right);
  await page.mouse.up();
  expect((await probe(page, right)).slice(1)).toEqual([expect.closeTo(x, 3), expect.closeTo(y, 3)]);
  await page.keyboard.press("0");
  await press(page, "Schlieren");
  await eventually(() => page.textContent("#legend-label")).toBe("density gradient");
  expect((await probe(page, left))[0]).toBeCloseTo(1, 2);
  await press(page, "Schlieren");

  await page.getByRole("tab", { name: "Edit" }).click();
  const editor = page.getByRole("textbox", { name: "The case" });
  const text = CHANNEL["cases/channel.toml"];
  await editor.fill(text.replace("order = 3", "order = 9"));
  const words = (await commandLine(channel, ["scheme.order=9"]))
    .trim()
    .replace(/^.*channel\.toml/, "channel.toml");
  await eventually(() => page.textContent("#faults")).toBe(`Line 5${words}`);
  await editor.fill(`description = "${MARKUP}"\n${text.replace("x)'", "x) + 10'")}`);
  await press(page, "Apply");
  await drop(page, { [`${MARKUP.replace("/", " ")}.su2`]: channelMesh(MARKUP) });
  await eventually(() => page.url()).toContain("mesh.file");
  await reach(page, "idle");
  expect((await probe(page, await pixelAt(page, 0.5, 0.45)))[0]).toBeCloseTo(12, 0);
  expect([await page.textContent("#description"), await page.locator("img").count()]).toEqual([MARKUP, 0]);
  await press(page, "Run");
  expect(await reach(page, "finished")).toMatchObject({ cells: 128, time: 0.1 });
});

test("a dropped 3D mesh that does not suit the case gets a case of its own, and a movable cut", async () => {
  const page = await visit(browser, server.address, query("khi", ["time.end=-1"]));
  await reach(page, "failed");
  await drop(page, {
    "broken.su2": "NDIME= 2\nNELEM= 5\n",
    "new.toml": '[mesh]\nfile = "grids/broken.su2"\n[time]\nend = 1',
  });
  await eventually(() => page.textContent("#failure-cause")).toMatch(/^new\.toml: mesh\.file: .*broken\.su2/);
  await drop(page, { "block.geo": "Box(1);", "block.cgns": hdf5(cgnsTree(sample("tet"))) });
  await press(page, "Start a new case on this mesh");
  await page.getByRole("tab", { name: "Edit" }).click();
  await press(page, "Back to my case");
  await eventually(() => page.textContent("#case :checked")).toBe("new.toml");
  expect(String(await download(page, "Download"))).toContain('file = "block.cgns"');
  await press(page, "Start a new case on this mesh");
  await eventually(() => page.textContent("#case :checked")).toBe("block.toml");
  await page.getByRole("tab", { name: "Edit" }).click();
  const editor = page.getByRole("textbox", { name: "The case" });
  const text = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("toml");
  await editor.fill(
    `${text.replace(/rho = .*/, 'rho = "100 + z"')}[scheme]\ntype = "linear"\norder = 3\nvariables = "conserved"`,
  );
  await press(page, "Apply");
  await page.getByRole("tab", { name: "Flow" }).click();
  await reach(page, "idle");
  const middle = await pixelAt(page, 0.52, 0.47);
  const densityAt = async (key) => {
    await page.getByRole("slider").press(key);
    return (await probe(page, middle))[0];
  };
  const lowest = await densityAt("Home");
  const bottom = Number(await page.textContent("#cut-value"));
  await eventually(() => densityAt("End")).toBeGreaterThan(lowest);
  expect(Number(await page.textContent("#cut-value"))).toBeGreaterThan(bottom);
});

test("a running case pauses, and starts again after its device is lost", async () => {
  const page = await visit(browser, server.address, query("channel.toml", ["time.end=1e4"], { run: 1 }));
  await reach(page, "running");
  await eventually(async () => Number(await page.textContent("#steps"))).toBeGreaterThan(10);
  const [picture] = await Promise.all([page.waitForEvent("download"), press(page, "PNG")]);
  expect(picture.suggestedFilename()).toMatch(/^channel_step_\d+\.png$/);
  await page.locator("#case").focus();
  await page.keyboard.press("Space");
  await reach(page, "paused");
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      const { createCommandEncoder } = GPUDevice.prototype;
      GPUDevice.prototype.createCommandEncoder = function () {
        this.destroy();
        return createCommandEncoder.call(this);
      };
    });
  }
  await press(page, "Run");
  expect(await reach(page, "failed")).toMatchObject({
    status: "failed",
    error: expect.stringMatching(/lost/),
  });
  expect(await page.getByRole("alert").innerText()).toMatch(/device was lost.*Start again/s);
  await press(page, "Start again");
  await reach(page, "idle");
});

test("a large set-up is shared among workers, and gives an answer that is exact to f32", async () => {
  const set = [
    "mesh.h=1/100",
    "scheme.order=7",
    "scheme.type=linear",
    "time.integrator=ssprk3",
    "time.end=0.002",
  ];
  const page = await visit(browser, server.address, query("advection", set, { run: 1 }));
  let most = 0;
  page.on("worker", () => {
    most = Math.max(most, page.workers().length);
  });
  expect((await reach(page, "finished")).errors.q.linf).toBeLessThan(1e-6);
  // One reads the case, one runs it, and any others help.
  expect(most).toBeGreaterThanOrEqual(
    Math.min(3, 1 + (await page.evaluate(() => navigator.hardwareConcurrency))),
  );
});

test("a breakdown says when and where", async () => {
  const page = await visit(
    browser,
    server.address,
    query("channel.toml", ["source.energy=-1000"], { run: 1 }),
  );
  await reach(page, "failed");
  expect(await page.getByRole("alert").innerText()).toMatch(/broke down at/);
});

test.each([
  [
    "a mesh too large",
    query("khi", ["mesh.h=1e-4"]),
    /too large.*about 2\d0,000,000 cells.*lower resolution/s,
  ],
  ["an unknown case", query(MARKUP, []), /no shipped case "<img\/src=x>"/],
  ["a bad override", query("sod", [`scheme.type=${MARKUP}`]), /sod: scheme\.type: /],
])("%s gets a plain message", async (_, search, message) => {
  const page = await visit(browser, server.address, search);
  await reach(page, "failed");
  expect(await page.getByRole("alert").innerText()).toMatch(message);
  expect(await page.locator("img").count()).toBe(0);
});

test("a browser with no WebGPU gets a remedy", async () => {
  const bare = await launchChromium({ hasWebGpu: false });
  onTestFinished(() => bare.close());
  const page = await visit(bare, server.address, "?run=1");
  await reach(page, "failed");
  expect(await page.getByRole("alert").innerText()).toMatch(/no WebGPU.*teno run/s);
});

test("the benchmark checks the answers, and gives a table to copy that names the adapter", async () => {
  const search = query("none", [], { "bench-cells": 400, "bench-orders": 3 });
  const page = await visit(browser, server.address, search, {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await page.getByRole("tab", { name: "Benchmark" }).click();
  await press(page, "Run the benchmark");
  await page.waitForSelector("#bench-report:is([data-state=finished], [data-state=failed])", {
    state: "attached",
  });
  await press(page, "Copy the table");
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /swiftshader \(software\).*\| khi \| f64 \| \S+ \| agrees \|.*\| khi-varying, TENO3 \| \d{3} \| [\d,]+ \|/s,
  );
});

test("the page charts a case's integrals and flows, and its snapshot has the extra fields", async () => {
  const asked = ["output.integrals.area=rho/rho", "output.flows=xmin", "output.fields.spin=vorticity"];
  const page = await visit(
    browser,
    server.address,
    query("dmr", [...LIGHT, "mesh.h=1/10", "time.end=0.01", ...asked]),
  );
  await reach(page, "idle");
  await press(page, "Run");
  await reach(page, "finished");
  const shown = async (name) =>
    Number(await page.locator(".history", { hasText: name }).locator("b").textContent());
  await eventually(() => shown("area")).toBeCloseTo(4, 4);
  // Behind the Mach 10 shock ρ = 8 and u = 8.25 cos 30°.
  expect((await shown("flow xmin")) / (-8 * 8.25 * Math.cos(Math.PI / 6))).toBeCloseTo(1, 3);
  expect(String(await download(page, "VTU"))).toContain('Name="spin"');
});

test("a mesh that adapts shows its levels, and its checkpoint goes on from the command line", async () => {
  const set = [...LIGHT, "mesh.h=1/10", "adapt.levels=2", "time.end=0.05"];
  const page = await visit(browser, server.address, query("dmr-adaptive", set));
  await reach(page, "idle");
  await press(page, "Run");
  const summary = await reach(page, "finished");
  expect(await page.textContent("#cells")).toBe(summary.cells.toLocaleString("en-US"));
  const white = async () =>
    decode(await page.locator("#flow").screenshot()).data.filter((byte) => byte === 255).length;
  const before = await white();
  await press(page, "Levels");
  await eventually(white).toBeGreaterThan(before + 1000);

  const out = writeFiles(newFolder(), { "checkpoint.teno": await download(page, "Checkpoint") });
  const resumed = await commandLine("dmr-adaptive", [...set, "time.end=0.051"], "--out", out, "--resume");
  expect(resumed).toMatchObject({ status: "finished", resumedFrom: summary.steps });
});
