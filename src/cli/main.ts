#!/usr/bin/env node
import { Command } from "commander";
import { packageVersion } from "../node/files/package-info.ts";
import { registerBench } from "./commands/bench.ts";
import { registerCases } from "./commands/cases.ts";
import { registerCheck } from "./commands/check.ts";
import { registerCompare } from "./commands/compare.ts";
import { registerDevices } from "./commands/devices.ts";
import { registerInit } from "./commands/init.ts";
import { registerMesh } from "./commands/mesh.ts";
import { registerPlot } from "./commands/plot.ts";
import { registerRun } from "./commands/run.ts";
import { registerSample } from "./commands/sample.ts";
import { registerVerify } from "./commands/verify.ts";
import { registerWeb } from "./commands/web.ts";
import { leaveOtherWorkToRankZero, runProgram } from "./program.ts";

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
registerSample(program);
registerCompare(program);
registerVerify(program);
registerBench(program);
registerDevices(program);
registerWeb(program);

await runProgram(program);
