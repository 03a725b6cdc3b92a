// Runs `teno mesh` on meshes from other projects, and compares with the expected.json beside them.
// Their licences keep them out of this repository.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TENO = fileURLToPath(new URL("../dist/src/cli/main.js", import.meta.url));

/** A refusal must use the same one of these terms as the expected reason. */
const REASONS = [/surface mesh/, /halo cells/, /zones/, /high-order/];

/** Valid meshes that expected.json allows to be refused, and what reading them must give. */
const READ_ANYWAY = {
  // A square of 0.01 a side, in 14 by 14 cells.
  "fluent_ansys_binary.msh": {
    expect: "read",
    dimension: 2,
    cells: { quad: 196 },
    measure: 1e-4,
    boundaries: { top: 14, bottom: 14, right: 14, left: 14 },
    unnamedFaces: 0,
  },
};

function check(path, expected) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TENO, "mesh", path, "--json"], {
    encoding: "utf8",
  });
  assert.equal(status, expected.expect === "read" ? 0 : 2, `exit code ${status}: ${stderr}`);
  if (expected.expect !== "read") {
    const reason = REASONS.find((term) => term.test(expected.why));
    assert.ok(reason, `no known term in the reason: ${expected.why}`);
    assert.match(stderr.replace(path, ""), reason);
    return;
  }
  const report = JSON.parse(stdout);
  for (const key of ["dimension", "cells", "boundaries", "unnamedFaces"])
    assert.deepEqual(report[key], expected[key]);
  // The expected measures are of straight-sided cells.
  assert.ok(
    Math.abs(report.measure / expected.measure - 1) < (report.curvedCells ? 0.05 : 1e-11),
    `measure ${report.measure}, not ${expected.measure}`,
  );
}

const folder = process.env.TENO_PUBLIC_MESHES ?? "";
if (existsSync(folder)) {
  for (const expected of JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))) {
    try {
      check(join(folder, expected.file), READ_ANYWAY[expected.file] ?? expected);
      console.log(`ok      ${expected.file}`);
    } catch (error) {
      console.log(`FAILED  ${expected.file}: ${error.message}`);
      process.exitCode = 1;
    }
  }
} else {
  console.log("SKIPPED: set TENO_PUBLIC_MESHES to a folder of meshes with an expected.json");
}
