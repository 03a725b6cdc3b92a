/** A failure whose message names the cause and the remedy. `exitCode` is what the command line returns. */
export class TenoError extends Error {
  // Each class spells out its name, since a minifier renames the class.
  override name = "TenoError";
  readonly exitCode: number;

  constructor(message: string, exitCode = 1, options?: ErrorOptions) {
    super(message, options);
    this.exitCode = exitCode;
  }
}

/** A case, mesh, checkpoint or option is wrong. */
export class InputError extends TenoError {
  override name = "InputError";

  constructor(message: string, options?: ErrorOptions) {
    super(message, 2, options);
  }
}

/** The solution broke down, and safer steps did not save it. */
export class BreakdownError extends TenoError {
  override name = "BreakdownError";

  constructor(message: string, options?: ErrorOptions) {
    super(message, 3, options);
  }
}

/** There is no device, it has too little memory, or it refused the work. */
export class DeviceError extends TenoError {
  override name = "DeviceError";

  constructor(message: string, options?: ErrorOptions) {
    super(message, 4, options);
  }
}

/** The device went away during a run; a new one may work. */
export class DeviceLostError extends DeviceError {
  override name = "DeviceLostError";
}

/** This machine offers no WebGPU adapter at all; the CPU back end still works. */
export class NoAdapterError extends DeviceError {
  override name = "NoAdapterError";
}

/** A file could not be written, as when the disk is full. What was there before is intact. */
export class OutputError extends TenoError {
  override name = "OutputError";

  constructor(message: string, options?: ErrorOptions) {
    super(message, 1, options);
  }
}
