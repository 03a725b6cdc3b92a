import { expect, test } from "vitest";
import { contents, MAIN, node, SMALL, scratch, sets } from "../../support/runs.js";

const newFolder = scratch();

test("a run that gets no working device again goes on in a new process, to the same files", async () => {
  const [whole, out] = [newFolder(), newFolder()];
  const flags = [
    "run",
    "sod",
    ...sets([...SMALL, "output.checkpoint=1e-9", "output.history=1"]),
    "--steps",
    "20",
    "--overwrite",
    "--json",
  ];
  await node([MAIN, ...flags, "--out", whole]).ended;
  const { code, stdout, stderr } = await node([
    "--import",
    new URL("dead-device.js", import.meta.url).href,
    MAIN,
    ...flags,
    "--out",
    out,
  ]).ended;
  expect([code, stderr]).toEqual([0, expect.stringMatching(/from step [1-9]\d* in a new process/)]);
  expect(JSON.parse(stdout).steps).toBe(20);
  expect(contents(out)).toEqual(contents(whole));
});
