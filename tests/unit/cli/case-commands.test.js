import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { registerCases } from "../../../src/cli/commands/cases.ts";
import { registerCheck } from "../../../src/cli/commands/check.ts";
import { registerInit } from "../../../src/cli/commands/init.ts";
import { backendOption } from "../../../src/cli/options.ts";
import { loadCase } from "../../../src/node/case/case-file.ts";
import { NODE_HOST } from "../../../src/node/host.ts";
import { bytesForGenerated, requireRoomForCase } from "../../../src/simulation/setup/case-size.ts";

afterEach(() => vi.restoreAllMocks());

async function teno(...words) {
  const write = vi.spyOn(process.stdout, "write").mockClear().mockReturnValue(true);
  const program = new Command();
  for (const register of [registerCases, registerCheck, registerInit]) register(program);
  const error = await program.parseAsync([...words, "--json"], { from: "user" }).then(
    () => undefined,
    (caught) => caught,
  );
  return { error, report: JSON.parse(write.mock.calls.join("") || "null") };
}

test("teno cases describes each case", async () => {
  expect((await teno("cases")).report).toContainEqual(
    expect.objectContaining({ name: "sod", description: "Sod's shock tube" }),
  );
});

test("teno init copies a case, and never over a file", async () => {
  const folder = mkdtempSync(join(tmpdir(), "teno-init-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "mine.toml");
  expect((await teno("init", "Sod", file)).report).toEqual({ name: "sod", file });
  expect(await loadCase(file)).toEqual({ ...(await loadCase("sod")), name: "mine", source: file });
  writeFileSync(file, "edited");
  expect((await teno("init", "sod", file)).error.exitCode).toBe(2);
  expect(readFileSync(file, "utf8")).toBe("edited");
  expect((await teno("init", "sod", join(folder, "missing", "mine.toml"))).error.exitCode).toBe(2);
});

test("the user's file comes before the shipped case of its name", async () => {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "teno-init-"))];
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
  const stepsOf = async (name) => (await teno("check", name, "--set", "mesh.h=0.1")).report.steps;
  const shipped = await stepsOf("sod");
  await teno("init", "sod");
  writeFileSync("sod.toml", readFileSync("sod.toml", "utf8").replace("end = 0.2", "end = 2"));
  expect(await stepsOf("sod")).toBeGreaterThan(5 * shipped);
});

test("--backend takes any letter case", () => {
  const command = new Command().addOption(backendOption()).parse(["--backend", "CPU"], { from: "user" });
  expect(command.opts().backend).toBe("cpu");
});

test("teno check estimates the steps from the fastest wave, and the memory", async () => {
  const set = ["mesh.generate=quads", "mesh.h=0.05", "time.cfl=0.4"];
  const { report } = await teno("check", "sod", ...set.flatMap((assignment) => ["--set", assignment]));
  expect(report).toMatchObject({
    valid: true,
    cells: 80,
    integrator: "ssprk43",
    cfl: 0.4,
    dt: expect.closeTo((0.4 * 0.05) / Math.sqrt(1.4), 12),
    steps: 12,
  });
  // Irregular cells share no records, so the estimate from a sample must be that of the mesh itself.
  const irregular = (await teno("check", "sod", "--set", "time.integrator=ssprk3")).report;
  const sod = await loadCase("sod", { set: ["time.integrator=ssprk3"] });
  expect(irregular.deviceBytes).toBe(bytesForGenerated(sod, irregular.cells, "gpu"));
});

test("teno check --json lists the mistakes", async () => {
  const { error, report } = await teno("check", "sod", "--set", "mesh.h=0", "--set", "time.cfl=-1");
  expect(error.exitCode).toBe(2);
  expect(report).toEqual({
    valid: false,
    errors: [expect.stringMatching(/mesh\.h/), expect.stringMatching(/time\.cfl/)],
  });
});

test("a run that needs terabytes is refused before its mesh is made", async () => {
  const huge = await loadCase("explosion-3d", {
    set: ["mesh.h=1/110", "scheme.order=7", "scheme.type=weno"],
  });
  await expect(requireRoomForCase(NODE_HOST, huge, { backend: "cpu" })).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringMatching(/needs about .* TB/),
  });
});
