import { mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { run } from "../../../../src/index.ts";
import { FolderLock, LOCK_FILE } from "../../../../src/node/run/lock.ts";
import { CLOSED_TUBE, scratch, tube } from "../../../support/runs.js";

const newFolder = scratch();
afterEach(() => vi.useRealTimers());

/** A folder with a lock like this process's own, but for `changes`. */
async function lockedFolder(changes) {
  const folder = newFolder();
  const path = join(folder, LOCK_FILE);
  mkdirSync(folder);
  const lock = await FolderLock.acquire(folder);
  const owner = JSON.parse(readFileSync(path, "utf8"));
  await lock.release();
  writeFileSync(path, JSON.stringify({ ...owner, ...changes }));
  return { folder, path };
}

test("of two runs started at once in one folder, one is refused", async () => {
  const options = { mesh: tube(20), backend: "cpu", out: newFolder(), overwrite: true, steps: 2 };
  const results = await Promise.allSettled([run(CLOSED_TUBE, options), run(CLOSED_TUBE, options)]);
  expect(results.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(results.find(({ reason }) => reason).reason.message).toMatch(/Another run .* is writing/);
});

test.runIf(process.platform === "linux")(
  "a lock whose pid another process has now is taken at once",
  async () => {
    const { folder } = await lockedFolder({ started: "1" });
    const onNotice = vi.fn();
    await (await FolderLock.acquire(folder, { onNotice })).release();
    expect(onNotice).not.toHaveBeenCalled();
  },
);

test("another machine's lock holds while it is touched, and is taken once it falls silent", async () => {
  const { folder, path } = await lockedFolder({ host: "elsewhere" });
  const touch = () => utimesSync(path, new Date(), new Date(Date.now() + 1000));
  await expect(FolderLock.acquire(folder, { onNotice: touch })).rejects.toThrow(/on elsewhere/);
  vi.useFakeTimers({ toFake: ["Date"] });
  const pending = FolderLock.acquire(folder, {
    onNotice: () => setTimeout(() => vi.advanceTimersByTime(31_000)),
  });
  await (await pending).release();
});

test("a run killed during set-up, even while it wrote its lock, resumes from the start", async () => {
  const { folder, path } = await lockedFolder({});
  writeFileSync(path, "");
  const summary = await run(CLOSED_TUBE, {
    mesh: tube(20),
    backend: "cpu",
    out: folder,
    resume: true,
    steps: 2,
  });
  expect(summary.steps).toBe(2);
});

test("a run that has lost its lock writes nothing more, and leaves the new lock alone", async () => {
  const out = newFolder();
  const path = join(out, LOCK_FILE);
  const onProgress = () => writeFileSync(path, "another's");
  await expect(run(CLOSED_TUBE, { mesh: tube(20), backend: "cpu", out, onProgress })).rejects.toThrow(
    /took it over/,
  );
  expect(readFileSync(path, "utf8")).toBe("another's");
  expect(() => readFileSync(join(out, "summary.json"))).toThrow(/ENOENT/);
});
