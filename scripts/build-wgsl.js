// Gathers the declarations of every .wgsl file under src, each with its f64 form, into one module.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseDeclarations } from "./wgsl/parse.js";
import { Translator } from "./wgsl/translate.js";

const files = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".wgsl"))
  .sort();
const declarations = new Map();
for (const each of files.flatMap((file) =>
  parseDeclarations(readFileSync(`src/${file}`, "utf8").replaceAll("\r", ""), `src/${file}`),
)) {
  if (declarations.has(each.name))
    throw new Error(`${each.file}: ${declarations.get(each.name).file} declares ${each.name} too.`);
  declarations.set(each.name, each);
}

const sources = [];
/** For a gas and for one variable, in 2D and in 3D: an index into `sources`. */
function variants(declaration) {
  const isForGas = /euler|navier-stokes/.test(declaration.file);
  const isForOne = /advection/.test(declaration.file);
  return [!isForOne, isForGas].flatMap((isGas) =>
    [2, 3].map((dimension) => {
      try {
        const source = new Translator(declarations, dimension, isGas ? dimension + 2 : 1).translate(
          declaration,
        );
        return sources.includes(source) ? sources.indexOf(source) : sources.push(source) - 1;
      } catch (cause) {
        throw new Error(`${declaration.file}: ${declaration.name}: ${cause.message}`, { cause });
      }
    }),
  );
}

function typeOf(written) {
  const { name, size, fields, element } = new Translator(declarations, 2).resolve(written);
  if (fields) return `{ ${fields.map((field) => `${field.name}: ${typeOf(field.type)}`).join("; ")} }`;
  if (size || element?.name === "f32") return "Float64Array";
  return element ? `${typeOf(element)}[]` : name === "bool" ? "boolean" : "number";
}

const all = [...declarations.values()];
const entries = all.map((each) => {
  const { name, kind, type, isGiven, comment, code } = each;
  const entry = isGiven
    ? { kind, type: type.name }
    : { kind, wgsl: comment + code, f64: (each.body || each.value) && variants(each) };
  return `${name}: ${JSON.stringify(entry)},`;
});
const signatures = all
  .filter(({ kind }) => kind === "fn")
  .map(
    ({ name, parameters, type }) =>
      `${name}(${parameters.map((each) => `$${each.name}: ${typeOf(each.type)}`)}): ${typeOf(type)};`,
  );

writeFileSync(
  "src/wgsl/library.generated.ts",
  `// @ts-nocheck
export interface Functions {\n${signatures.join("\n")}\n}
export interface Declaration { kind: string; type?: string; wgsl?: string; f64?: number[] }
export const DECLARATIONS: Record<string, Declaration> = {\n${entries.join("\n")}\n};
export const FACTORIES: ((use: (name: string) => unknown) => unknown)[] = [\n${sources.join(",\n")}\n];
`,
);
