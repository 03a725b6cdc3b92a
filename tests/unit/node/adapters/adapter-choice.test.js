import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseAdapter } from "../../../../src/node/adapters/choice.ts";
import { isSoftwareName, usesHostMemory } from "../../../../src/simulation/devices/devices.ts";

const adapter = (name, vendor = "", architecture = "") => ({
  name,
  vendor,
  architecture,
  api: "vulkan",
  software: isSoftwareName(name),
});
const LLVMPIPE = adapter("llvmpipe (LLVM 15.0.6, 256 bits)");
const SWIFTSHADER = adapter("SwiftShader Device (Subzero)");
const WARP = adapter("Microsoft Basic Render Driver");
const CARD = adapter("NVIDIA GeForce RTX 4090", "nvidia", "lovelace");
const SISTER_CARD = adapter("NVIDIA GeForce RTX 4080", "nvidia", "lovelace");
const INTEGRATED = adapter("Intel(R) UHD Graphics 770", "intel", "gen-12lp");

const CARDS = {
  nvidia: ["NVIDIA GeForce RTX 4090"],
  intel: [
    "Intel(R) Arc(TM) A770 Graphics",
    "Intel(R) Arc(TM) A370M Graphics",
    "Intel(R) Arc(TM) B580 Graphics",
    "Intel(R) Graphics (BMG G21)",
  ],
  amd: [
    "AMD Radeon RX 6800 XT",
    "AMD Radeon RX 7600M XT",
    "AMD Radeon Pro 5500M",
    "AMD Radeon Graphics (RADV GFX1201)",
  ],
};
const INTEGRATED_GPUS = {
  apple: ["Apple M3"],
  qualcomm: ["Qualcomm(R) Adreno(TM) X1-85 GPU"],
  intel: ["Intel(R) UHD Graphics 770", "Intel(R) Arc(TM) Graphics", "Intel(R) Arc(TM) 140V GPU (16GB)"],
  amd: [
    "AMD Radeon(TM) Graphics",
    "AMD Radeon 780M (RADV PHOENIX)",
    "AMD Radeon(TM) RX Vega 11 Graphics",
    "AMD Custom GPU 0405 (RADV VANGOGH)",
  ],
};

test("only cards are trusted to refuse more memory than there is", () => {
  const all = (names) =>
    Object.entries(names).flatMap(([vendor, list]) => list.map((name) => adapter(name, vendor)));
  const sharing = [...all(INTEGRATED_GPUS), LLVMPIPE];
  expect([...all(CARDS), ...sharing].filter(usesHostMemory)).toEqual(sharing);
});

test("ranks leave an integrated GPU alone, even beside a card of its own architecture", () => {
  const all = ["AMD Radeon 780M Graphics", "AMD Radeon RX 7700S"].map((name) =>
    adapter(name, "amd", "rdna-3"),
  );
  expect([0, 1].map((rank) => chooseAdapter(all, "", rank))).toEqual([all[1], all[1]]);
});

test("hardware beats software and fast software beats slow, however they are found", () => {
  const bestFirst = [CARD, INTEGRATED, LLVMPIPE, WARP, SWIFTSHADER];
  fc.assert(
    fc.property(fc.shuffledSubarray(bestFirst, { minLength: 1 }), fc.nat(9), (found, localRank) => {
      expect(chooseAdapter(found, "", localRank)).toBe(bestFirst.find((one) => found.includes(one)));
    }),
    { seed: 1 },
  );
});

test("a part of the name picks an adapter, as plain text in any case", () => {
  const all = [CARD, INTEGRATED, SWIFTSHADER, LLVMPIPE];
  expect(chooseAdapter(all, "intel(r)")).toBe(INTEGRATED);
  expect(chooseAdapter(all, " LLVMpipe ")).toBe(LLVMPIPE);
  expect(() => chooseAdapter(all, ".*")).toThrow(
    /No adapter has "\.\*".*RTX 4090.*UHD.*llvmpipe.*SwiftShader/s,
  );
});

test("ranks take turns among equal cards, and leave the integrated GPU alone", () => {
  const all = [CARD, SISTER_CARD, INTEGRATED, LLVMPIPE];
  expect([0, 1, 2, 3].map((rank) => chooseAdapter(all, "", rank))).toEqual([
    CARD,
    SISTER_CARD,
    CARD,
    SISTER_CARD,
  ]);
  expect(chooseAdapter(all, "4090", 1)).toBe(CARD);
});
