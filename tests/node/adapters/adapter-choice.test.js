import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseAdapter } from "../../../src/node/adapters/choice.ts";
import { isSoftwareName, usesHostMemory } from "../../../src/simulation/devices.ts";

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

test("only cards are trusted to refuse more memory than there is", () => {
  const apple = adapter("Apple M3", "apple");
  const arc = adapter("Intel(R) Arc(TM) A770 Graphics", "intel");
  expect([CARD, arc, INTEGRATED, apple, LLVMPIPE].filter(usesHostMemory)).toEqual([
    INTEGRATED,
    apple,
    LLVMPIPE,
  ]);
});

test("hardware beats software and fast software beats slow, however they are found", () => {
  const bestFirst = [INTEGRATED, LLVMPIPE, WARP, SWIFTSHADER];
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
