import { constants } from "node:os";

/** Windows sends SIGBREAK for Ctrl+Break, and SIGHUP when the console closes. */
export const STOP_SIGNALS = (["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"] as const).filter(
  (name) => name in constants.signals,
);
/** npm and the terminal each pass on the same Ctrl+C. */
const ECHO_MILLISECONDS = 1000;

/** Calls `stop` once when the process is asked to end, and sets the exit code to 128 + n. */
export function onStopSignal(stop: (name: string) => void): void {
  let firstAt: number | undefined;
  for (const name of STOP_SIGNALS) {
    process.on(name, () => {
      if (firstAt === undefined) {
        firstAt = performance.now();
        process.exitCode = 128 + constants.signals[name];
        stop(name);
      } else if (name === "SIGINT" && performance.now() - firstAt > ECHO_MILLISECONDS) process.exit();
    });
  }
}
