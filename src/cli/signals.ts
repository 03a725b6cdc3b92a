import { constants } from "node:os";

/** Windows sends SIGBREAK for Ctrl+Break, and SIGHUP when the console closes. */
const SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"];
/** npm and the terminal each pass on the same Ctrl+C. */
const ECHO_MILLISECONDS = 1000;

/** Calls `stop` once when the process is asked to end, and sets the exit code to 128 + n. */
export function onStopSignal(stop: (name: string) => void): void {
  let firstAt: number | undefined;
  for (const name of SIGNALS.filter((name) => name in constants.signals)) {
    process.on(name, () => {
      if (firstAt === undefined) {
        firstAt = performance.now();
        process.exitCode = 128 + constants.signals[name];
        stop(name);
      } else if (name === "SIGINT" && performance.now() - firstAt > ECHO_MILLISECONDS) process.exit();
    });
  }
}
