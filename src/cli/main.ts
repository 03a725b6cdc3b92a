#!/usr/bin/env node
import { Command } from "commander";
import { packageVersion } from "../node/files/package-info.ts";
import { registerBench } from "./bench.ts";
import { registerCases } from "./cases.ts";
import { registerCheck } from "./check.ts";
import { registerDevices } from "./devices.ts";
import { registerInit } from "./init.ts";
import { leaveOtherWorkToRankZero } from "./launched.ts";
import { registerMesh } from "./mesh.ts";
import { registerPlot } from "./plot.ts";
import { runProgram } from "./program.ts";
import { registerRun } from "./run.ts";
import { registerVerify } from "./verify.ts";
import { registerWeb } from "./web.ts";

const program = new Command("teno")
  .description("High-order shock-capturing Euler solver for unstructured meshes, on any GPU")
  .version(packageVersion())
  .showHelpAfterError("Add --help to see the commands and their options.")
  .exitOverride();

leaveOtherWorkToRankZero(program);

// Each command imports what it needs inside its action, so that --help and usage errors are instant.
registerRun(program);
registerCheck(program);
registerCases(program);
registerInit(program);
registerMesh(program);
registerPlot(program);
registerVerify(program);
registerBench(program);
registerDevices(program);
registerWeb(program);

await runProgram(program);
