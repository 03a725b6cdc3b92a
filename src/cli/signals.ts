import { constants } from "node:os";

/** Windows sends SIGBREAK for Ctrl+Break, and SIGHUP when the console closes. */
const SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"];
/** npm and the terminal each pass on the same Ctrl+C. */
const ECHO_MILLISECONDS = 1000;

/** An abort signal that fires when the process is asked to stop. It sets the exit code to 128 + n. */
export function abortOnSignals(onSignal: (name: string) => void = () => {}): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const name of SIGNALS.filter((name) => name in constants.signals)) {
    process.on(name, () => {
      if (controller.signal.aborted) {
        if (name === "SIGINT" && performance.now() - firstAt > ECHO_MILLISECONDS) process.exit();
        return;
      }
      firstAt = performance.now();
      process.exitCode = 128 + constants.signals[name];
      onSignal(name);
      controller.abort();
    });
  }
  return controller.signal;
}
