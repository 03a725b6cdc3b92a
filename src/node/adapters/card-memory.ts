import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** Display drivers describe their adapters in numbered keys below this one. */
const DISPLAY_CLASS = String.raw`HKLM\SYSTEM\CurrentControlSet\Control\Class\{4d36e968-e325-11ce-bfc1-08002be10318}`;

/** What `reg query` prints of every value of this name below the class. */
type Query = (valueName: string) => string;

function queryRegistry(valueName: string): string {
  const reg = join(process.env.SystemRoot ?? String.raw`C:\Windows`, "System32", "reg.exe");
  try {
    return execFileSync(reg, ["query", DISPLAY_CLASS, "/s", "/v", valueName], {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "ignore"],
      timeout: 5000,
      windowsHide: true,
    });
  } catch {
    return "";
  }
}

/** Each key's path is on a line, and under it the value's name, type and data. */
function valuesByKey(listing: string): Map<string, string> {
  const entries = listing.matchAll(/^(HKEY_.*)\r?\n\s+\S+\s+REG_(?:SZ|QWORD)\s+(.*)/gm);
  return new Map([...entries].map(([, key, data]) => [key, data.trim()]));
}

/** The bytes of a card's own memory, as its Windows driver states them, or nothing if it does not. */
export function cardMemory(name: string, query: Query = queryRegistry): number | undefined {
  const sizes = valuesByKey(query("HardwareInformation.qwMemorySize"));
  const stated = [...valuesByKey(query("DriverDesc"))]
    .filter(([key, description]) => description === name.trim() && Number(sizes.get(key)) > 0)
    .map(([key]) => Number(sizes.get(key)));
  // One name may stand for cards of several sizes, and the entries of removed cards stay.
  return stated.length > 0 ? Math.max(...stated) : undefined;
}
