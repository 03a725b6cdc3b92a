import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const MAIN = fileURLToPath(new URL("../../../dist/src/cli/main.js", import.meta.url));
const DAWN = new URL("../../../dist/src/node/adapters/dawn.js", import.meta.url).href;

const node = (inputs, env) =>
  spawnSync(process.execPath, inputs, {
    env: { ...process.env, ...env },
    encoding: "utf8",
    timeout: 120_000,
  });

/** Hides the system's EGL and Vulkan drivers. */
const BARE_LINUX = {
  __EGL_VENDOR_LIBRARY_FILENAMES: "/nonexistent",
  VK_DRIVER_FILES: "/nonexistent",
  VK_ICD_FILENAMES: "/nonexistent",
};
/** A file where folders should be leaves SwiftShader nowhere to unpack. */
const NO_ADAPTER = { ...BARE_LINUX, XDG_CACHE_HOME: MAIN, TMPDIR: MAIN };

const acquireAndPrint = (env) =>
  node(
    [
      "--input-type=module",
      "--eval",
      `const { acquireDevice } = await import(${JSON.stringify(DAWN)});
       await acquireDevice().then(
         ({ adapter, release }) => { console.error(adapter.name); release(); },
         (error) => console.error(error.name, error.exitCode),
       );`,
    ],
    env,
  );

test("teno devices prints its report and none of the drivers' warnings", () => {
  const json = node([MAIN, "devices", "--json"]);
  expect([json.status, json.stderr]).toEqual([0, ""]);
  const adapters = JSON.parse(json.stdout);
  expect(adapters.at(-1)).toMatchObject({ name: expect.stringContaining("SwiftShader"), software: true });
  expect(node([MAIN, "devices"]).stdout).toContain(`${adapters[0].name} (default)`);
});

test("bare Linux gets SwiftShader, keeps its stderr, and the process ends by itself", () => {
  expect(acquireAndPrint(BARE_LINUX)).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/^SwiftShader.*\n$/),
  });
});

test("with no adapter, the error is the one to fall back on, and the list is empty", () => {
  expect(acquireAndPrint(NO_ADAPTER).stderr).toBe("NoAdapterError 4\n");
  const { status, stdout, stderr } = node([MAIN, "devices", "--json"], NO_ADAPTER);
  expect([status, JSON.parse(stdout)]).toEqual([0, []]);
  expect(stderr).toContain("--backend cpu");
});
