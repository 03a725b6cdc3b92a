import { expect, test } from "vitest";
import { cardMemory } from "../../../src/node/adapters/card-memory.ts";
import { NODE_HOST } from "../../../src/node/host.ts";
import { openEngine } from "../../../src/simulation/backends.ts";
import { prepare } from "../../support/solver.js";

const CLASS = String.raw`HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\Class\{4d36e968-e325-11ce-bfc1-08002be10318}`;
const REGISTRY = {
  DriverDesc: [
    "REG_SZ",
    "Intel(R) UHD Graphics",
    "GeForce RTX 3060",
    "GeForce RTX 3060",
    "GeForce RTX 3060 Ti",
  ],
  "HardwareInformation.qwMemorySize": ["REG_QWORD", null, "0x180000000", "0x300000000", "0x400000000"],
};

/** In the layout of `reg query /s /v`. */
function query(name) {
  const [type, ...values] = REGISTRY[name];
  const entries = values.map((data, i) =>
    data ? `${CLASS}\\000${i}\r\n    ${name}    ${type}    ${data}\r\n\r\n` : "",
  );
  return `\r\n${entries.join("")}End of search: 4 match(es) found.\r\n`;
}

test("a card's memory is the most that its own name is listed with", () => {
  expect(cardMemory("GeForce RTX 3060", query)).toBe(12 * 2 ** 30);
  expect(cardMemory("Intel(R) UHD Graphics", query)).toBeUndefined();
  expect(cardMemory("GeForce RTX 3060", () => "")).toBeUndefined();
});

test("a run that a card's memory cannot hold is refused before anything is built", async () => {
  const { problem } = await prepare("sod", { set: ["mesh.h=0.1"] });
  let isReleased = false;
  const acquireDevice = async () => ({
    adapter: { name: "GeForce RTX 3060", software: false },
    usesHostMemory: false,
    cardMemory: () => cardMemory("GeForce RTX 3060", query),
    release() {
      isReleased = true;
    },
  });
  await expect(
    openEngine({ ...NODE_HOST, acquireDevice }, problem, { ownedCount: 4e7 }, {}),
  ).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringMatching(/^GeForce RTX 3060 has 12.9 GB of memory. The case needs about/),
  });
  expect(isReleased).toBe(true);
});
