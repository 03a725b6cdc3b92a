import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { unpackOnce } from "../../../../src/node/adapters/swiftshader.ts";

const archive = readFileSync(
  new URL("../../../../node_modules/@sparticuz/chromium/bin/swiftshader.tar.br", import.meta.url),
);
const scratch = mkdtempSync(join(tmpdir(), "teno-cache-"));
afterAll(() => rmSync(scratch, { recursive: true }));

test("unpacks once, and again when a file has been cleaned away", () => {
  const roots = [join(scratch, "new", "cache")];
  const folder = unpackOnce(archive, roots);
  expect(readdirSync(roots[0])).toHaveLength(1);
  expect(JSON.parse(readFileSync(join(folder, "vk_swiftshader_icd.json"), "utf8")).ICD.library_path).toBe(
    "./libvk_swiftshader.so",
  );
  const loader = join(folder, "libvulkan.so.1");
  const { ino } = statSync(loader);
  expect(unpackOnce(archive, roots)).toBe(folder);
  expect(statSync(loader).ino).toBe(ino);

  rmSync(loader);
  unpackOnce(archive, roots);
  expect(readFileSync(loader).toString("latin1", 1, 4)).toBe("ELF");
});

test("passes over a cache that others can write to, that is a link, or that cannot be made", () => {
  const [open, link, blocked, good] = ["open", "link", "file/cache", "good"].map((name) =>
    join(scratch, name),
  );
  mkdirSync(open);
  chmodSync(open, 0o777);
  symlinkSync(scratch, link);
  writeFileSync(dirname(blocked), "");
  expect(unpackOnce(archive, [open, link, blocked])).toBeNull();
  expect(dirname(unpackOnce(archive, [open, link, blocked, good]))).toBe(good);
  expect(readdirSync(open)).toEqual([]);
});
