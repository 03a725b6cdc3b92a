import { fork } from "node:child_process";
import { once } from "node:events";
import { DeviceError, TenoError } from "../common/errors.ts";
import { packagePath } from "../node/files/package-info.ts";
import type { Reply, Tasks } from "./child.ts";

/** Runs a task in a new process, so that its memory, compiled code and any crash are its own. */
export async function isolated<Name extends keyof Tasks>(
  task: Name,
  ...inputs: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  // Whatever a driver prints goes to stderr, since stdout is the report's.
  const child = fork(packagePath("dist/src/bench/child.js"), [JSON.stringify([task, ...inputs])], {
    stdio: ["ignore", 2, 2, "ipc"],
    execArgv: [],
  });
  let reply = undefined as Reply | undefined;
  child.once("message", (message: Reply) => {
    reply = message;
    child.disconnect();
  });
  const [code, signal] = await once(child, "exit");
  if (!reply) {
    throw new DeviceError(
      `The measuring process ended with ${signal ?? `code ${code}`}, perhaps for lack of memory. Lower --cells, or try another adapter.`,
    );
  }
  if ("result" in reply) return reply.result as Awaited<ReturnType<Tasks[Name]>>;
  throw new TenoError(reply.message, reply.exitCode);
}
