import type { Command } from "commander";
import { formatCount } from "../../common/format.ts";
import type { AdapterDetails } from "../../node/adapters/dawn.ts";
import { jsonOption } from "../options.ts";
import { formatTable, printNotices, printReport } from "../report.ts";

const mebibytes = (bytes: number): string => `${formatCount(bytes / 2 ** 20)} MiB`;

function describe({ name, software, api, driver, features, limits }: AdapterDetails, index: number): string {
  const facts = formatTable([
    ["  Kind", `${software ? "software" : "hardware"}, through ${api}`],
    ["  Driver", driver],
    ["  Largest buffer", mebibytes(limits.maxBufferSize)],
    ["  Largest storage binding", mebibytes(limits.maxStorageBufferBindingSize)],
    ["  Storage buffers a kernel", formatCount(limits.maxStorageBuffersPerShaderStage)],
    ["  Longest texture side", formatCount(limits.maxTextureDimension2D)],
    ["  Invocations a workgroup", formatCount(limits.maxComputeInvocationsPerWorkgroup)],
    ["  Optional features", features.join(", ") || "none"],
  ]);
  return `${name}${index === 0 ? " (default)" : ""}\n${facts}`;
}

export function registerDevices(program: Command): void {
  program
    .command("devices")
    .description("list the WebGPU adapters with their limits, the default first")
    .addOption(jsonOption())
    .action(async ({ json }: { json?: boolean }) => {
      const { listAdapters, noAdapterError, unreachedCard } = await import("../../node/adapters/dawn.ts");
      const adapters = await listAdapters();
      const lack = unreachedCard(adapters) ?? (adapters.length === 0 ? noAdapterError() : undefined);
      if (lack) printNotices([lack.message]);
      printReport(json, adapters, () => adapters.map(describe).join("\n\n") || "No adapters.");
    });
}
