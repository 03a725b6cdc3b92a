import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { csvParse } from "d3-dsv";
import { decode } from "fast-png";
import { afterAll, describe, expect, test, vi } from "vitest";
import { registerPlot } from "../../../../src/cli/commands/plot.ts";
import { fieldPicture } from "../../../../src/node/plot/raster.ts";
import { pvdText } from "../../../../src/output/pvd.ts";
import { vtuChunks } from "../../../../src/output/vtu.ts";
import { blockCells, sample } from "../../output/cells.js";

const root = mkdtempSync(join(tmpdir(), "teno plot é "));
afterAll(() => rmSync(root, { recursive: true }));

/** Density is `slope` · x + 1 + t, at t = 0 and 1; cells left of x = 1/4 are troubled. */
function writeRun(name, mesh, slope, scheme) {
  const folder = join(root, name);
  mkdirSync(folder);
  const entries = [0, 1].map((time) => ({ time, file: `solution_000${time}.vtu` }));
  for (const { time, file } of entries) {
    const density = sample(mesh, (x) => slope * x + 1 + time);
    const velocity = Float64Array.from({ length: 3 * density.length }, (_, index) => [3, 4, 0][index % 3]);
    const fields = { density, velocity, pressure: density.map((value) => 2 * value) };
    const troubled = Uint8Array.from(sample(mesh, (x) => x < 0.25));
    writeFileSync(
      join(folder, file),
      Buffer.concat([...vtuChunks(mesh, fields, { troubled, time, constants: { gamma: 2 } })]),
    );
  }
  writeFileSync(join(folder, "solution.pvd"), pvdText(entries));
  writeFileSync(join(folder, "summary.json"), JSON.stringify({ case: "ramp", scheme }));
  writeFileSync(join(folder, "history.csv"), `step,time,kineticEnergy\n0,0,1\n7,1,${slope}\n`);
  return folder;
}

const flat = writeRun("flat", blockCells("quad", 4), 1, { type: "teno", order: 5 });
const steep = writeRun("steep", blockCells("tri", 4), 6, { type: "cweno", order: 3 });
const solid = writeRun("solid", blockCells("hex", 4), 1, { type: "teno", order: 4 });

async function plot(...words) {
  const program = new Command().exitOverride();
  registerPlot(program);
  const stdout = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  try {
    await program.parseAsync(["plot", "--json", "--width", "400", ...words], { from: "user" });
    return JSON.parse(stdout.mock.calls.join(""));
  } finally {
    vi.restoreAllMocks();
  }
}

async function chartRows(...words) {
  const { csv } = await plot(...words, "--csv", join(root, "chart.csv"));
  return csvParse(readFileSync(csv, "utf8"), Object.values).map(([run, ...numbers]) => [
    run,
    ...numbers.map(Number),
  ]);
}

function pixelsOf(png) {
  const { width, data } = decode(png);
  return { width, data: new Uint32Array(data.slice().buffer) };
}

/** How many pixels have a colour that `accepts` takes, and the box round them. */
function find(png, accepts) {
  const { width, data } = pixelsOf(png);
  const found = { count: 0, left: Infinity, right: -1, top: Infinity, bottom: -1 };
  data.forEach((entry, pixel) => {
    if (!accepts(entry & 255, (entry >> 8) & 255, (entry >> 16) & 255)) return;
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    found.count++;
    [found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x + 1)];
    [found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y + 1)];
  });
  return { ...found, width: found.right - found.left, height: found.bottom - found.top };
}

const dark = (...parts) => Math.max(...parts) < 160;

test("a constant field is one seamless colour, at equal aspect, under its title", async () => {
  const mesh = blockCells("tri", 12, ([x, y]) => [4 * x, y]);
  const png = await fieldPicture(
    mesh,
    sample(mesh, () => 1.4),
    { name: "density", title: "Title" },
  );
  const { width, data } = pixelsOf(png);
  const colours = find(png, (red, green) => red !== green);
  const row = data.subarray((colours.top + 9) * width + colours.left);
  const panelWidth = row.findIndex((entry) => entry !== row[0]);
  expect(panelWidth / colours.height).toBeCloseTo(4, 1);
  expect(data.filter((entry) => entry === row[0]).length).toBeGreaterThanOrEqual(panelWidth * colours.height);
  expect(find(png, dark).top).toBeLessThan(colours.top - 10);
});

describe("pictures", () => {
  test("runs share a scale, and go by their schemes", async () => {
    const report = await plot(flat, steep);
    expect(report.picture).toBe(join(flat, "plot-density-compared.png"));
    expect(report.range).toEqual([2.125, 7.5]);
    expect(report.sources.map(({ label, time }) => [label, time])).toEqual([
      ["TENO5", 1],
      ["CWENO3", 1],
    ]);
  });

  test("the scale follows the time, the zoom and the slice", async () => {
    const early = await plot(flat, "--time", "0.2", "--zoom", "0.5:1");
    expect([early.range, early.notices.length]).toEqual([[1.625, 1.875], 1]);
    const { range } = await plot(solid, "--slice", "x=0.3");
    expect((range[0] + range[1]) / 2).toBeCloseTo(2.375, 12);
  });

  test("contours run from one end of the range to the other", async () => {
    const { levels } = await plot(steep, "--contours", "43", "--range", "1.887:20.9");
    expect([levels.length, levels[0], levels[42]]).toEqual([43, 1.887, 20.9]);
  });

  test("each line layer adds ink", async () => {
    const ink = async (...words) =>
      find(readFileSync((await plot(steep, "--title", "", ...words)).picture), (red) => red < 240).count;
    const bare = await ink("--contours", "1", "--range", "50:60");
    expect(await ink("--contours", "5")).toBeGreaterThan(bare + 5 * 250);
    expect(await ink("--mesh")).toBeGreaterThan(bare + 10 * 250);
    expect(await ink("--schlieren")).toBeGreaterThan(250 * 250);
  });

  test("troubled cells are red", async () => {
    const red = find(
      readFileSync((await plot(flat, "--troubled")).picture),
      (red, green) => red > green + 100,
    );
    expect(red.width / red.height).toBeCloseTo(0.25, 2);
    expect(red.count).toBe(red.width * red.height);
  });
});

describe("charts", () => {
  test("a cut holds each field of the cells on the line", async () => {
    const rows = await chartRows(solid, "--line", "y=0.1,z=0.9", "--field", "Rho,p,u,v,w,speed,mach");
    expect(rows).toEqual(
      [0.125, 0.375, 0.625, 0.875].map((x) => ["TENO4", x, x + 2, 2 * x + 4, 3, 4, 0, 5, 2.5]),
    );
  });

  test("entropy is the pressure over the density to the power gamma", async () => {
    const [[, , entropy]] = await chartRows(solid, "--line", "y=0.1,z=0.9", "--field", "entropy");
    expect(entropy).toBeCloseTo(4.25 / 2.125 ** 2, 9);
  });

  test("a comma within an expression's brackets does not end it", async () => {
    const [row] = await chartRows(flat, "--line", "0,0.1:1,0.1", "--field", "max(u, v),rho*u");
    expect(row).toEqual(["TENO5", 0.125, 4, 6.375]);
  });

  test("references may be files as spreadsheets save them, or runs", async () => {
    const path = join(root, "exact.csv");
    writeFileSync(path, Buffer.from("\ufeffp;ρ;X [m]\r\n9;2,5;0,5\r\n9;3;1\r\n", "utf16le"));
    const rows = await chartRows(
      steep,
      "--line",
      "x",
      "--reference",
      path,
      "--reference",
      flat,
      "--label",
      "=A1",
    );
    expect(rows[0][0]).toBe("'=A1");
    expect(rows.slice(8, 11)).toEqual([
      ["exact", 0.5, 2.5],
      ["exact", 1, 3],
      ["reference (TENO5)", 0.125, 2.125],
    ]);
  });

  test("a reference run stays a line of means beside scattered cells", async () => {
    const rows = await chartRows(flat, "--radial", "--scatter", "--reference", flat);
    expect(rows.slice(16).map(([, , density]) => density)).toEqual([2.5, 2.5, 2.5]);
  });

  test("a curve that is off the chart gets a notice", async () => {
    const { notices } = await plot(flat, "--line", "x", "--zoom", "5:6");
    expect(notices).toEqual([expect.stringMatching(/off the chart.* 0.125 to 0.875/)]);
  });

  test("histories of several runs share a chart", async () => {
    const rows = await chartRows(flat, steep, "--history", "kinetic_energy", "--against", "step", "--log");
    expect(rows).toEqual([
      ["TENO5", 0, 1],
      ["TENO5", 7, 1],
      ["CWENO3", 0, 1],
      ["CWENO3", 7, 6],
    ]);
    const png = readFileSync(join(flat, "plot-kineticEnergy-history-compared.png"));
    expect(find(png, (red, _, blue) => red > blue + 100).height).toBeGreaterThan(120);
  });
});

test("data is not overwritten", async () => {
  const history = join(flat, "history.csv");
  const before = readFileSync(history, "utf8");
  await expect(plot(flat, "--line", "x", "--csv", history)).rejects.toThrow(/belongs to a run/);
  await expect(
    plot(flat, "--history", "step", "--reference", history, "--csv", history, "--overwrite"),
  ).rejects.toThrow(/another file/);
  expect(readFileSync(history, "utf8")).toBe(before);
});

test.each([
  [[join(root, "absent")], /does not exist/],
  [[root], /no snapshots/],
  [[flat, "--field", "presure"], /Did you mean "pressure"/],
  [[flat, "--field", "q"], /no field "q".*density/],
  [[flat, "--range", "3:1"], /low:high/],
  [[flat, "--zoom", "5:6"], /spans 0:1,0:1/],
  [[flat, "--contours", "1e9"], /from 1 to 1000/],
  [[flat, "--slice", "z"], /is 2D/],
  [[solid, "--slice", "y=2"], /y runs from 0 to 1/],
  [[solid, "--line", "y=0.5"], /for a 3D run/],
  [[flat, "--line", "y=7"], /y from 0 to 1/],
  [[flat, solid, "--line", "x"], /differ in dimension/],
  [[flat, "--line", "x", "--mesh"], /does not go with --line/],
  [[flat, "--scatter"], /is for charts/],
  [[flat, "--field", "u", "--field", "v"], /--field is given twice/],
  [[flat, "--font-size", "big"], /--font-size "big". Give a number from 4/],
  [[flat, "--line", "y=0.1,y=0.2"], /Cannot use --line/],
  [[join(flat, "solution_0000.vtu"), "--time", "1"], /is of one time/],
  [[flat, "--history", "residual"], /Columns: step, time/],
  [[flat, "--out", join(flat, "solution.pvd")], /ends in .png/],
])("bad input %# is explained", async (words, message) => {
  await expect(plot(...words)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});
