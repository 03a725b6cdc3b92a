import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";
import { decodeText } from "../../common/text.ts";
import { CATALOGUE_FILE, type CaseSource, type Catalogue } from "../protocol.ts";
import { type Request, withSetting } from "./address.ts";

/** More than a case may hold, so that the solver's own message is given, and few enough for the editor. */
const MAX_CASE_BYTES = 2.1e6;

const isCase = (path: string): boolean => /\.toml$/i.test(path);
const isNoMesh = (path: string): boolean =>
  /\.(csv|tsv|txt|dat|vtu|geo|opt|step|stp|brep|cfg|md|png|pdf)$/i.test(path);
const isSurelyMesh = (path: string): boolean => /\.(msh|su2|cas|cgns|foam)(\.gz)?$/i.test(path);

async function fetched(address: string): Promise<Response> {
  const response = await fetch(address).catch(() => undefined);
  if (response?.ok) return response;
  throw new Error(`The page could not load ${address}. Check that its server still runs.`);
}

export async function fetchCatalogue(): Promise<Catalogue> {
  return (await fetched(CATALOGUE_FILE)).json();
}

/** The case that an address or the list asks for, with the files that the site has for it. */
export async function requestedCase({ first, cases }: Catalogue, request: Request): Promise<CaseSource> {
  const { name = request.text === undefined ? first : "case", set } = request;
  const listed = [name, name.toLowerCase(), `${name}.toml`]
    .map((spelling) => cases.find((other) => other.name === spelling))
    .find(Boolean);
  const text = request.text ?? listed?.text;
  if (text === undefined) {
    const remedy = suggest(
      name,
      cases.map((other) => other.name),
      "Shipped cases",
    );
    throw new InputError(`There is no shipped case ${quote(name)}. ${remedy}`);
  }
  const files = Object.entries(listed?.files ?? {}).map(
    async ([path, address]) => [path, await (await fetched(address)).blob()] as const,
  );
  return { name: listed?.name ?? name, text, set, files: new Map(await Promise.all(files)) };
}

/** What dropped files make of the present case. `mesh` is set if one of them has taken the place of its mesh. */
export async function withDropped(
  present: CaseSource,
  dropped: Map<string, Blob>,
  meshFile = "",
): Promise<{ source: CaseSource; mesh?: string }> {
  const paths = [...dropped.keys()];
  const casePath = paths.find(isCase);
  if (casePath) {
    const folder = casePath.slice(0, casePath.lastIndexOf("/") + 1);
    const beside = [...dropped].map(
      ([path, blob]) => [path.startsWith(folder) ? path.slice(folder.length) : path, blob] as const,
    );
    const bytes = await (dropped.get(casePath) as Blob).slice(0, MAX_CASE_BYTES).arrayBuffer();
    const [name, text] = [casePath.slice(folder.length), decodeText(new Uint8Array(bytes))];
    return { source: { name, text, set: [], files: new Map([...present.files, ...beside]) } };
  }
  const lastStep = (path: string): string | undefined => path.split(/[/\\]/).findLast(Boolean);
  const tops = paths.map((path) => path.split("/")[0]);
  // A new version of a file replaces the old, which may be listed with its folder.
  const kept = [...present.files].filter(([path]) => !tops.includes(lastStep(path) as string));
  const source = { ...present, files: new Map([...kept, ...dropped]) };
  const mesh = tops.find(isSurelyMesh) ?? tops.find((top) => !isNoMesh(top));
  if (!mesh || tops.includes(lastStep(meshFile) as string)) return { source };
  // The quotes keep any name as text. The file also takes the place of the overrides of a generated mesh.
  const others = present.set.filter((entry) => !/^\s*mesh\.(h|seed|pattern)\s*=/.test(entry));
  return { source: { ...source, set: withSetting(others, "mesh.file", JSON.stringify(mesh)) }, mesh };
}
