import { DeviceError, DeviceLostError, TenoError } from "../common/errors.ts";
import type { Communicator } from "./communicator.ts";

/** How often ranks at long work ask each other whether to go on. */
const HEARTBEAT_MILLISECONDS = 200;

/** A request to stop, which may reach any one process. */
export interface Interrupts {
  /** Until this is called there is nothing to save, and a signal should simply end the process. */
  listen(): void;
  /** The number of the signal that this process has received, or 0. */
  received(): number;
  /** Called, perhaps repeatedly, once some rank has received one. */
  relay(signalNumber: number): void;
}

interface Fault {
  message: string;
  /** Undefined for an error that nobody foresaw. */
  exitCode?: number;
  isDeviceLost: boolean;
}

function describe(error: unknown): Fault {
  const isDeviceLost = error instanceof DeviceLostError;
  if (error instanceof TenoError) return { message: error.message, exitCode: error.exitCode, isDeviceLost };
  return { message: String((error as Error)?.stack ?? error), isDeviceLost };
}

function revive({ message, exitCode, isDeviceLost }: Fault, rank: number): TenoError {
  const text = `Rank ${rank}: ${message}`;
  if (isDeviceLost) return new DeviceLostError(text);
  const deviceError = new DeviceError(text);
  return exitCode === deviceError.exitCode ? deviceError : new TenoError(text, exitCode);
}

/** Thrown by all ranks at the same point, so that they are still in step. Its `cause` is the failure. */
export class CollectiveError extends Error {}

/**
 * Turns one rank's failure into everyone's. A rank that threw at once would leave the others waiting for
 * its messages, so it skips its own work but keeps talking until the next reduction.
 */
export class Collective {
  private readonly communicator: Communicator;
  private readonly interrupts: Interrupts;
  private failure: { error: unknown } | undefined;

  constructor(communicator: Communicator, interrupts: Interrupts) {
    this.communicator = communicator;
    this.interrupts = interrupts;
  }

  /** Starts this rank's own work at once, unless it has failed. Never rejects. */
  async attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return this.failure ? undefined : await work();
    } catch (error) {
      this.failure ??= { error };
      return undefined;
    }
  }

  /** The least of each of `own` over all ranks. If any has failed, all throw the lowest one's failure. */
  async least(...own: number[]): Promise<number[]> {
    const { communicator, interrupts, failure } = this;
    const values = Float64Array.of(failure ? communicator.rank : Infinity, -interrupts.received(), ...own);
    await communicator.minimize(values);
    const [failedRank, negatedSignal, ...least] = values;
    if (negatedSignal < 0) interrupts.relay(-negatedSignal);
    if (failedRank === Infinity) return least;
    this.failure = undefined;
    const fault = await communicator.broadcast(failedRank, failure && describe(failure.error));
    const cause = failedRank === 0 && failure ? failure.error : revive(fault, failedRank);
    throw new CollectiveError(fault.message, { cause });
  }

  /** Gives the result of `work` if it succeeds on all ranks. */
  async together<T>(work: () => T | Promise<T>): Promise<T> {
    const result = await this.attempt(work);
    await this.least();
    return result as T;
  }

  /** `together` for long work, which is called off as soon as any rank fails. */
  async watch(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const controller = new AbortController();
    let isDone = false;
    const working = this.attempt(() => work(controller.signal)).then(() => {
      isDone = true;
    });
    try {
      do {
        let timer: ReturnType<typeof setTimeout> | undefined;
        const beat = new Promise((resolve) => {
          timer = setTimeout(resolve, HEARTBEAT_MILLISECONDS);
        });
        await Promise.race([working, beat]);
        clearTimeout(timer);
      } while ((await this.least(Number(isDone)))[0] === 0);
    } catch (error) {
      controller.abort();
      await working;
      this.failure = undefined;
      throw error;
    }
  }
}
