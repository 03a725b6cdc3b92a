import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { loadImage } from "@napi-rs/canvas";
import { decode } from "fast-png";
import { GifReader } from "omggif";
import { afterEach, expect, test, vi } from "vitest";
import { plot } from "../../../../src/node/results/library.ts";
import { pvdText } from "../../../../src/output/pvd.ts";
import { vtuChunks } from "../../../../src/output/vtu.ts";
import { readCsv, scratch } from "../../../support/runs.js";
import { blockCells, sample } from "../../output/cells.js";

const newFolder = scratch();
const named = (extension) => `${newFolder()}.${extension}`;
afterEach(() => vi.unstubAllEnvs());

/** A run with a snapshot at t = 0, 1, … of each function, which gives ρ, u and v at a point. */
function writeRun(mesh, ...states) {
  const folder = newFolder();
  mkdirSync(folder);
  const entries = states.map((stateAt, time) => {
    const [density, ...parts] = [0, 1, 2, 3].map((part) =>
      sample(mesh, (...point) => stateAt(...point)[part] ?? 0),
    );
    const velocity = Float64Array.from(
      { length: 3 * density.length },
      (_, at) => parts[at % 3][Math.floor(at / 3)],
    );
    const details = { troubled: new Uint8Array(density.length), time, constants: { gamma: 2 } };
    writeFileSync(
      join(folder, `${time}.vtu`),
      Buffer.concat([...vtuChunks(mesh, { density, velocity, pressure: density }, details)]),
    );
    return { time, file: `${time}.vtu` };
  });
  writeFileSync(join(folder, "solution.pvd"), pvdText(entries));
  return folder;
}

const SQUARES = blockCells("quad", 8);
const ramp = writeRun(SQUARES, (x) => [1 + x]);
const rising = writeRun(
  SQUARES,
  () => [1],
  () => [3],
  () => [2],
);
const VIRIDIS = { low: "68,1,84", middle: "33,145,140", high: "253,231,37" };

function countOf(rgba, colour) {
  const [red, green, blue] = colour.split(",").map(Number);
  let count = 0;
  for (let at = 0; at < rgba.length; at += 4)
    count += rgba[at] === red && rgba[at + 1] === green && rgba[at + 2] === blue;
  return count;
}

async function pixels(folder, options) {
  return decode(readFileSync((await plot(folder, { width: 300, ...options, out: named("png") })).picture))
    .data;
}

test("an SVG has users' text as text, at the size asked for, and a reader takes it", async () => {
  const title = "fi <b> & 日本 ]]>";
  const { picture } = await plot(ramp, {
    line: "x",
    title,
    width: 240,
    fontSize: 8,
    lineWidth: 0.5,
    out: named("svg"),
  });
  const svg = readFileSync(picture, "utf8");
  const texts = Array.from(svg.matchAll(/<text [^>]*font-size="(\d+)"[^>]*>([^<]*)</g), ([, size, text]) => [
    Number(size),
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  ]);
  const unit = Number(/viewBox="0 0 (\d+)/.exec(svg)[1]) / 240;
  expect(svg).toContain('width="240pt"');
  expect(texts).toEqual(
    expect.arrayContaining([
      [8 * unit, title],
      [8 * unit, "density"],
    ]),
  );
  expect(Number(/<rect [^>]*stroke-width="([\d.]+)/.exec(svg)[1])).toBe(0.5 * unit);
  expect(svg.split("<g ").length).toBe(svg.split("</g>").length);
  expect((await loadImage(picture)).width).toBeGreaterThan(0);
});

test("a PDF has the width asked for, its font, text that can be copied, and the colours", async () => {
  const { picture } = await plot(ramp, { title: "Ω", width: 150, out: named("pdf") });
  const pdf = readFileSync(picture, "latin1");
  expect(Number(/MediaBox \[0 0 ([\d.]+)/.exec(pdf)[1])).toBeCloseTo(150, -0.5);
  expect(pdf).toMatch(/FontFile2/);
  const streams = Array.from(pdf.matchAll(/FlateDecode.*?stream\n(.*?)\nendstream/gs), ([, bytes]) =>
    inflateSync(Buffer.from(bytes, "latin1")),
  );
  expect(streams.some((stream) => /beginbfchar.*<03A9>/s.test(stream.toString("latin1")))).toBe(true);
  expect(streams.some((stream) => stream.includes(Buffer.from([253, 231, 37, 253, 231, 37])))).toBe(true);
});

test("on a logarithmic scale the geometric mean has the middle colour, and contours have one ratio", async () => {
  const steps = writeRun(SQUARES, (x) => [x < 0.125 ? 1 : x < 0.875 ? 100 : 1e4]);
  expect(countOf(await pixels(steps, { log: true }), VIRIDIS.middle)).toBeGreaterThan(15_000);
  const { levels, notices } = await plot(steps, {
    field: "rho - 1",
    log: true,
    contours: 3,
    range: [1, 1e4],
    width: 300,
  });
  expect([levels, notices]).toEqual([[1, 100, 1e4], [expect.stringMatching(/not positive/)]]);
});

test("an inset shows its part again, larger, and leaves the part in sight", async () => {
  const spot = writeRun(SQUARES, (x, y) => [x < 0.125 && y > 0.875 ? 2 : 1]);
  const inset = { x: [0, 0.25], y: [0.75, 1] };
  const [plain, clear, covering] = await Promise.all(
    [{}, { inset }, { inset, insetCorner: "top-left" }].map(async (options) =>
      countOf(await pixels(spot, options), VIRIDIS.high),
    ),
  );
  // It covers 0.3 of the panel, and the part 1/16.
  expect(clear / plain).toBeCloseTo(1 + 0.3 * 16, 0);
  expect(clear - covering).toBeGreaterThan(0.5 * plain);
});

test("a chart's inset draws the curve again", async () => {
  const lines = async (options) =>
    readFileSync((await plot(ramp, { line: "x", ...options, out: named("svg") })).picture, "utf8").split(
      "#0072b2",
    ).length;
  // A line and eight markers.
  expect((await lines({ inset: { x: [0.4, 0.6] } })) - (await lines({}))).toBe(9);
});

test("a GIF has every snapshot, on one scale", async () => {
  const report = await plot(rising, { width: 300, fps: 4, out: named("gif") });
  expect(report).toMatchObject({ frames: 3, range: [1, 3] });
  const gif = new GifReader(readFileSync(report.picture));
  const screen = new Uint8Array(4 * gif.width * gif.height);
  const fills = [0, 1, 2].map((frame) => {
    gif.decodeAndBlitFrameRGBA(frame, screen);
    return Object.keys(VIRIDIS).filter((name) => countOf(screen, VIRIDIS[name]) > 20_000);
  });
  expect([fills, gif.numFrames(), gif.frameInfo(1).delay]).toEqual([[["low"], ["high"], ["middle"]], 3, 25]);
});

test("a movie of a chart keeps its axes", async () => {
  const gif = new GifReader(
    readFileSync((await plot(rising, { line: "x", width: 300, out: named("gif") })).picture),
  );
  const screen = new Uint8Array(4 * gif.width * gif.height);
  const [low, high, middle] = [0, 1, 2].map((frame) => {
    gif.decodeAndBlitFrameRGBA(frame, screen);
    return Math.floor(
      screen.findLastIndex((red, at) => at % 4 === 0 && screen[at + 2] > red + 80) / (4 * gif.width),
    );
  });
  expect(low - high).toBeGreaterThan(80);
  expect(Math.abs(middle - (low + high) / 2)).toBeLessThan(2);
});

test.skipIf(spawnSync("ffmpeg", ["-version"]).error)("an MP4 has every snapshot, on one scale", async () => {
  const { picture } = await plot(rising, { width: 301, out: named("mp4") });
  const centres = ["-vf", "crop=2:2", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"];
  const { stdout } = spawnSync("ffmpeg", ["-i", picture, ...centres]);
  const reds = [...stdout].filter((_, at) => at % 12 === 0);
  expect(reds).toEqual([68, 253, 33].map((red) => expect.closeTo(red, -1)));
});

test("without ffmpeg an MP4 is refused, and nothing is written", async () => {
  const out = named("mp4");
  vi.stubEnv("PATH", ramp);
  await expect(plot(rising, { out })).rejects.toThrow(/needs ffmpeg.*`out`.*\.gif/);
  expect(existsSync(out)).toBe(false);
});

test.each([
  [
    "quad",
    16,
    (x, y) => [4, 1 + 3 * Math.sin(2 * Math.PI * y), Math.cos(Math.PI * (3 * x + 4 * y))],
    { 2: 9, 5: 1 },
  ],
  ["hex", 8, (x, _, z) => [4, 0, 0, Math.cos(Math.PI * (x - 3 * z))], { 3: 1 }],
])(
  "the spectrum on %s cells has each wave's energy, ρa²/4, in its shell",
  async (shape, count, waves, energies) => {
    const box = writeRun(
      blockCells(shape, count, (point) => point.map((x) => 2 * x)),
      waves,
    );
    const rows = readCsv((await plot(box, { spectrum: true, width: 300, csv: named("csv") })).csv);
    expect(rows.map(({ wavenumber, energy }) => [wavenumber / Math.PI, energy * Math.PI])).toEqual(
      Array.from({ length: count / 2 }, (_, shell) =>
        [shell + 1, energies[shell + 1] ?? 0].map((each) => expect.closeTo(each, 10)),
      ),
    );
  },
);

test("a spectrum needs a periodic box", async () => {
  const slanted = writeRun(
    blockCells("quad", 4, ([x, y]) => [x + y, y]),
    () => [1],
  );
  await expect(plot(slanted, { spectrum: true })).rejects.toThrow(/does not fill one/);
  const channel = writeRun(SQUARES, () => [1]);
  writeFileSync(join(channel, "resolved.toml"), 'mesh.periodic = ["x"]');
  await expect(plot(channel, { spectrum: true })).rejects.toThrow(/has other boundaries/);
});

test("the error against a reference is over the length on show, and skips the reference's gaps", async () => {
  const against = async (rows, options) => {
    const reference = named("csv");
    writeFileSync(reference, `x,rho\n${rows.join("\n")}`);
    return plot(ramp, { line: "x", reference, width: 300, ...options });
  };
  // The difference is x, at the centres of eight cells.
  expect((await against(["1,1", "0,1"])).errors).toMatchObject([
    { field: "density", l1: 0.5, l2: expect.closeTo(Math.sqrt(1 / 3 - 1 / 768), 12), linf: 15 / 16 },
  ]);
  expect((await against(["0,1", "1,1"], { zoom: { x: [0.5, 2] } })).errors[0].l1).toBe(0.75);
  expect((await against(["0,1", "0.0625,1", "0.5,", "0.875,1", "1,1"])).errors[0]).toMatchObject({
    l1: 0.5,
    linf: 15 / 16,
  });
  expect(await against(["0,1", "1,1", "0.5,2"])).toMatchObject({
    errors: [],
    notices: [expect.stringMatching(/turn back/)],
  });
});

test.each([
  [{ contours: "30" }, /contours must be a whole number from 1 to 1000/],
  [{ zoom: "0:1" }, /zoom must be \{ x: \[low, high\]/],
  [{ fontsize: 8 }, /Did you mean "fontSize"/],
  [{ fill: true }, /`fill` does nothing without `contours`/],
  [{ insetCorner: "top-left" }, /`insetCorner` does nothing without `inset`/],
  [{ columns: 2 }, /single panel/],
  [{ fps: 5 }, /is for a movie/],
  [{ time: 1, out: named("gif") }, /`time` does not go with a movie/],
  [{ out: named("gif") }, /one snapshot.*output.every/],
  [{ schlieren: true, log: true }, /has its own shades/],
  [{ spectrum: true, field: "u" }, /`field` does not go with `spectrum`/],
  [{ line: "x", range: [0, 1], zoom: { y: [0, 2] } }, /`zoom` sets too/],
  [{ log: true, range: [0, 1] }, /cannot reach zero/],
  [{ inset: { x: [2, 3] } }, /lies off the picture/],
  [{ inset: { x: [0, 0.9] } }, /no larger than the part/],
  [{ fontSize: 40, width: 300 }, /leaves no room/],
])("%j is refused", async (options, message) => {
  await expect(plot(ramp, options)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});
