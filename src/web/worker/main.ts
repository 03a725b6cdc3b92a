// The one script of all the page's workers. Each is asked for only one of these jobs.

import { expose, proxy } from "comlink";
import type { CaseSource, Listener } from "../protocol.ts";
import { runBenchmark } from "./benchmark.ts";
import { operatorHelper } from "./host.ts";
import { droppedMeshCase, inspectCase } from "./inspect.ts";
import { Session } from "./session.ts";

const JOBS = {
  inspectCase,
  droppedMeshCase,
  openSession: async (source: CaseSource, listener: Listener) => proxy(await Session.open(source, listener)),
  runBenchmark,
  operatorHelper,
};

export type Jobs = typeof JOBS;

expose(JOBS);
