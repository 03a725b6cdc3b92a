import type { Backend } from "../../discretisation/backend.ts";
import type { Domain } from "../../discretisation/domain.ts";
import type { Problem } from "../../discretisation/problem.ts";
import { type BackendOptions, openBackend, openEngine } from "../../simulation/backends.ts";
import { NODE_HOST } from "../host.ts";

export type { BackendFactory } from "../../simulation/backends.ts";

export function createEngine(
  problem: Problem,
  domain: Domain,
  options: BackendOptions,
): ReturnType<typeof openEngine> {
  return openEngine(NODE_HOST, problem, domain, options);
}

export function createBackend(problem: Problem, options: BackendOptions = {}): Promise<Backend> {
  return openBackend(NODE_HOST, problem, options);
}
