import type { Command } from "commander";
import { jsonOption } from "../options.ts";
import { formatTable, printReport } from "../report.ts";

export function registerCases(program: Command): void {
  program
    .command("cases")
    .description("list the shipped cases")
    .addOption(jsonOption())
    .action(async ({ json }: { json?: boolean }) => {
      const { loadCase } = await import("../../node/case/case-file.ts");
      const { shippedCases } = await import("../../node/case/shipped-cases.ts");
      const cases = await Promise.all(
        [...(await shippedCases())].map(async ([name, path]) => {
          const { description = "", equations } = await loadCase(path);
          return { name, description, equations: equations.type, path };
        }),
      );
      printReport(json, cases, () => {
        const table = formatTable(cases.map(({ name, description }) => [name, description]));
        return `${table}\n\nRun one with teno run NAME, or copy it here to edit with teno init NAME.`;
      });
    });
}
