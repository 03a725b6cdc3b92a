import { readFile, writeFile } from "node:fs/promises";
import type { Command } from "commander";
import { InputError, OutputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";
import { shippedCases } from "../../node/case/shipped-cases.ts";
import { writeFailure } from "../../node/files/atomic-file.ts";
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
  const content = await readFile(path);
  await writeFile(file, content, { flag: "wx" }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EEXIST") {
      const failure = writeFailure(file, error);
      throw failure instanceof OutputError ? new InputError(failure.message, { cause: error }) : error;
    }
    throw new InputError(
      `${file} exists already, and is left as it is. Name a new file: teno init ${name} FILE`,
    );
  });
}
