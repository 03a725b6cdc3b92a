/** A failure whose message names the cause and the remedy. `exitCode` is what the command line returns. */
export class TenoError extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode = 1, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.exitCode = exitCode;
  }
}

/** A case, mesh, checkpoint or option is wrong. */
export class InputError extends TenoError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 2, options);
  }
}

/** The solution broke down, and safer steps did not save it. */
export class BreakdownError extends TenoError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 3, options);
  }
}

/** There is no device, it has too little memory, or it refused the work. */
export class DeviceError extends TenoError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 4, options);
  }
}

/** The device went away during a run; a new one may work. */
export class DeviceLostError extends DeviceError {}

/** This machine offers no WebGPU adapter at all; the CPU back end still works. */
export class NoAdapterError extends DeviceError {}

/** A file could not be written, as when the disk is full. What was there before is intact. */
export class OutputError extends TenoError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 1, options);
  }
}
