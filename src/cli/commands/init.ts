import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";
import { shippedCases } from "../../node/case/shipped-cases.ts";
import { pathFailure, writeFileAtomic } from "../../node/files/atomic-file.ts";
import { jsonOption } from "../options.ts";
import { printReport } from "../report.ts";

export function registerInit(program: Command): void {
  program
    .command("init")
    .description("copy a shipped case here to edit")
    .argument("<name>", "a shipped case; see teno cases")
    .argument("[file]", "where to write it (default: NAME.toml)")
    .addOption(jsonOption())
    .action(async (written: string, target: string | undefined, { json }: { json?: boolean }) => {
      const name = written.toLowerCase().replace(/\.toml$/, "");
      const file = target ?? `${name}.toml`;
      await copyCase(name, file);
      const argument = /^[\w./\\:-]+$/.test(file) ? file : `"${file}"`;
      printReport(json, { name, file }, () => `Wrote ${file}. Edit it, then: teno run ${argument}`);
    });
}

async function copyCase(name: string, file: string): Promise<void> {
  const shipped = await shippedCases();
  const path = shipped.get(name);
  if (!path) {
    throw new InputError(
      `There is no shipped case ${quote(name)}. ${suggest(name, [...shipped.keys()], "Shipped cases")}`,
    );
  }
  if (existsSync(file))
    throw new InputError(
      `${file} exists already, and is left as it is. Name a new file: teno init ${name} FILE`,
    );
  await writeFileAtomic(file, await readFile(path)).catch((error) => {
    throw pathFailure(error);
  });
}
