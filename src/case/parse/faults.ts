import { InputError } from "../../common/errors.ts";

const MAX_REPORTED = 30;

/** Gathers what is wrong with a case, so that one attempt reports every independent mistake. */
export class Faults {
  readonly messages: string[] = [];
  private readonly keys = new Set<string>();
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  /** Keeps the first fault of each key. */
  add(key: string, message: string): void {
    if (this.keys.has(key)) return;
    this.keys.add(key);
    this.messages.push(`${this.source}: ${key}: ${message}`);
  }

  /** Blames `key` for any bad input that `action` meets. */
  attempt<Result>(key: string, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(key, error.message);
      return undefined;
    }
  }

  /** Whether this key, or one inside it, is at fault. */
  has(key: string): boolean {
    return [...this.keys].some((faulty) => faulty === key || faulty.startsWith(`${key}.`));
  }

  throwIfAny(): void {
    if (this.messages.length === 0) return;
    const lines = this.messages.slice(0, MAX_REPORTED);
    if (this.messages.length > lines.length)
      lines.push(`... and ${this.messages.length - lines.length} more.`);
    throw new InputError(lines.join("\n"));
  }
}
