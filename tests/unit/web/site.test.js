import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { shippedCases } from "../../../src/node/case/shipped-cases.ts";
import { exportSite } from "../../../src/web/site/export.ts";
import { serveSite } from "../../../src/web/site/server.ts";
import { buildSite } from "../../../src/web/site/site.ts";
import { ROOT, scratch } from "../../support/runs.js";
import { sample } from "../mesh/outline.js";
import { foam } from "../mesh/readers/foam-writer.js";
import { CHANNEL, serve, writeFiles } from "./support.js";

const newFolder = scratch();
const channel = join(writeFiles(newFolder(), CHANNEL), "cases/channel.toml");
let server;

beforeAll(async () => {
  server = await serve(channel);
});
afterAll(() => server.stop());

/** Unlike fetch, this sends a path as it is written. */
async function get(path, options = {}) {
  const [response] = await once(request(server.address, { path, ...options }).end(), "response");
  return { status: response.statusCode, body: await text(response) };
}

test("the server is on 127.0.0.1, and lists the shipped cases and the named one with its files", async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await get("/?case=khi")).body).toContain('id="status"');
  const { first, cases } = JSON.parse((await get("/cases.json")).body);
  expect(cases.map(({ name }) => name)).toEqual([...(await shippedCases()).keys(), first]);
  const { name, text, files } = cases.at(-1);
  expect([name, text]).toEqual(["channel.toml", CHANNEL["cases/channel.toml"]]);
  expect(Object.keys(files)).toEqual(["data/ramp.csv", "../meshes/channel.su2"]);
  expect((await get(`/${files["../meshes/channel.su2"]}`)).body).toBe(CHANNEL["meshes/channel.su2"]);
});

test("it serves nothing else, and only under its own name", async () => {
  const paths = [
    "/private.txt",
    "/files/../private.txt",
    "/app/../../../package.json",
    "/app/%2e%2e/",
    "/app/",
    "/%",
  ];
  for (const path of paths) expect((await get(path)).status, path).toBe(404);
  expect((await get("/cases.json", { headers: { host: "other.test" } })).status).toBe(403);
  expect((await get("/cases.json", { method: "POST" })).status).toBe(405);
});

test("a busy port and a faulty case are bad input", async () => {
  await expect(serveSite(new Map(), Number(new URL(server.address).port))).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(/in use. Give another --port/),
  });
  const faulty = writeFiles(newFolder(), { "a.toml": "[time]\nend = -1" });
  await expect(buildSite(join(faulty, "a.toml"))).rejects.toThrow(/a\.toml: time\.end: /);
});

test("an export replaces an earlier one with its case's files, and no other page", async () => {
  const folder = writeFiles(newFolder(), { CNAME: "mine" });
  await exportSite(await buildSite(channel), folder);
  expect(readdirSync(join(folder, "files"))).toHaveLength(2);
  writeFiles(folder, { "files/wing.msh": "mine" });
  const site = await buildSite();
  await exportSite(site, folder);
  expect([readdirSync(join(folder, "files")), existsSync(join(folder, "CNAME"))]).toEqual([
    ["wing.msh"],
    true,
  ]);

  const other = writeFiles(newFolder(), { "index.html": "mine" });
  await expect(exportSite(site, other)).rejects.toMatchObject({ exitCode: 2 });
  expect(readdirSync(other)).toEqual(["index.html"]);
});

test("of an OpenFOAM folder and of an earlier run, just what the case reads is served", async () => {
  const parts = [...foam(sample("hex"))].map(([name, bytes]) => [`wing/constant/polyMesh/${name}`, bytes]);
  const earlier = join(ROOT, "tests/compat/0.1.0/disc");
  const folder = writeFiles(newFolder(), {
    ...Object.fromEntries(parts),
    "wing/system/controlDict": "private",
    "a.toml": `mesh.file = "./wing/"\ntime.end = 1\ninitial.from = '${earlier}'`,
  });
  const site = await buildSite(join(folder, "a.toml"));
  const { files } = JSON.parse(site.get("cases.json").text).cases.at(-1);
  const [[, snapshot], ...mesh] = Object.entries(files).toReversed();
  expect(mesh.map(([path]) => path).sort()).toEqual(parts.map(([path]) => path).sort());
  expect(site.get(snapshot).path).toBe(join(earlier, "solution_0001.vtu"));
});

test("all of the app but the reader of HDF5 packs into 600 kB", async () => {
  const sizes = [...(await buildSite())]
    .filter(([address]) => !address.includes("hdf5"))
    .map(([, { path, text }]) => gzipSync(text ?? readFileSync(path)).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(600_000);
});
