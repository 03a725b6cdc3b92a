import { DeviceError } from "../../common/errors.ts";
import { SOFTWARE_NAMES, usesHostMemory } from "../../simulation/devices/devices.ts";

/** What the choice among adapters depends on. */
export interface Candidate {
  name: string;
  software: boolean;
  /** The native API, as Dawn names it. */
  api: string;
  vendor: string;
  architecture: string;
}

function slowness({ name, software, vendor }: Candidate): number {
  if (!software) return usesHostMemory({ name, software, vendor }) ? -1 : -2;
  const position = SOFTWARE_NAMES.findIndex((pattern) => pattern.test(name));
  return position < 0 ? SOFTWARE_NAMES.length : position;
}

/** Cards, then integrated GPUs, each in the order found; then software from fast to slow. */
export function byPreference<T extends Candidate>(candidates: readonly T[]): T[] {
  return candidates.toSorted((first, second) => slowness(first) - slowness(second));
}

export function matching<T extends Candidate>(candidates: readonly T[], text = ""): T[] {
  return candidates.filter(({ name }) => name.toLowerCase().includes(text.trim().toLowerCase()));
}

/** The best adapter whose name holds `text`; ranks of one machine take turns among its equals. */
export function chooseAdapter<T extends Candidate>(candidates: readonly T[], text = "", localRank = 0): T {
  const preferred = byPreference(matching(candidates, text));
  const [best] = preferred;
  if (!best) {
    const names = byPreference(candidates).map(({ name }) => `\n  ${name}`);
    throw new DeviceError(
      `No adapter has "${text}" in its name. Give part of one of these:${names.join("")}`,
    );
  }
  if (best.software) return best;
  // All ranks wait for the slowest, so an integrated GPU beside a card is left out.
  const equals = preferred.filter(
    (other) =>
      slowness(other) === slowness(best) &&
      (["api", "vendor", "architecture"] as const).every((key) => other[key] === best[key]),
  );
  return equals[localRank % equals.length];
}
