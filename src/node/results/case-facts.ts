import { existsSync } from "node:fs";
import { join } from "node:path";
import type { CaseFacts } from "../../analysis/solution.ts";
import { parseDocument } from "../../case/parse/document.ts";
import { isTable, type Table } from "../../case/parse/table.ts";
import { readTextFile } from "../files/text-file.ts";
import { RESOLVED_FILE } from "../run/file-names.ts";

export async function readCaseFacts(folder: string): Promise<CaseFacts> {
  const file = join(folder, RESOLVED_FILE);
  if (!existsSync(file)) return {};
  const document = parseDocument(await readTextFile(file), file);
  const section = (name: string): Table => (isTable(document[name]) ? document[name] : {});
  const { periodic = [] } = section("mesh");
  return {
    isAxisymmetric: String(section("equations").axisymmetric).toLowerCase() === "true",
    periodicPairs: Array.isArray(periodic) ? periodic.length : 1,
    define: section("define"),
  };
}
