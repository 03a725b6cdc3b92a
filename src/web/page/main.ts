import { type CaseSource, type Catalogue, type Failure, failureOf } from "../protocol.ts";
import { benchSelection, linkTo, type Request, readAddress, withSetting } from "./address.ts";
import { offerBenchmark } from "./bench-panel.ts";
import { onSetting, showInspection } from "./case-controls.ts";
import { fetchCatalogue, requestedCase, withDropped } from "./cases.ts";
import { byId, copyOnClick, onChoice, setOptions } from "./dom.ts";
import { offerDownloads } from "./downloads.ts";
import { onFiles } from "./dropping.ts";
import { EditPanel } from "./editor/edit-panel.ts";
import { type Action, adviceFor, hideFailure, showFailure } from "./failures.ts";
import { Runner } from "./runner.ts";
import { setUpShortcuts, setUpTabs, setUpTheme } from "./shell.ts";
import { Stage } from "./stage.ts";
import { hireWorker } from "./workers.ts";

const stage = new Stage();
const runner = new Runner(stage, explain);
/** Reads cases as they are typed, while the run's own worker may be busy. */
const { jobs: reader } = hireWorker((error) => runner.fail(error));
const editPanel = new EditPanel(
  (draft) => reader.inspectCase(draft),
  (draft) => load({ source: draft }),
);

let catalogue: Catalogue = { teno: "", first: "", cases: [] };
let source: CaseSource = { name: "case", text: "", set: [], files: new Map() };
/** Set while a dropped mesh stands in a case that was not written for it. */
let droppedMesh: string | undefined;
let loads = 0;

type Loaded = { source: CaseSource; mesh?: string };

const listedText = (): string | undefined => catalogue.cases.find(({ name }) => name === source.name)?.text;
const link = (): string => linkTo(location.href, source, listedText());

/** Makes a case the page's own. One that was running goes on running. */
async function load(coming: Loaded | Promise<Loaded>, runs = runner.isOn): Promise<void> {
  const turn = ++loads;
  runner.clear(runs);
  // On a phone the controls lie below the flow.
  byId("stage").scrollIntoView({ block: "nearest" });
  try {
    const loaded = await coming;
    if (turn !== loads) return;
    ({ source, mesh: droppedMesh } = loaded);
    document.title = `${source.name} · teno`;
    history.replaceState(null, "", link());
    byId("resume").hidden = true;
    const original = listedText();
    listCases(source.text === original ? undefined : `${source.name}${original ? " (edited)" : ""}`);
    editPanel.show(source);
    const inspection = await reader.inspectCase(source);
    if (turn !== loads) return;
    showInspection(inspection);
    await runner.open(source);
  } catch (error) {
    if (turn === loads) runner.fail(error);
  }
}

function request(wanted: Request): Promise<void> {
  return load(
    requestedCase(catalogue, wanted).then((found) => ({ source: found })),
    wanted.runs,
  );
}

/** A case that is not the site's own, as it stands, gets a line of its own. */
function listCases(own?: string): void {
  const listed = catalogue.cases.map(({ name }): [string, string] => [name, name]);
  setOptions("case", own ? [...listed, ["", own]] : listed, own ? "" : source.name);
}

function explain(failure: Failure): void {
  const { offers } = adviceFor(failure);
  const actions: Action[] = [];
  const mesh = droppedMesh;
  if (failure.name === "InputError") editPanel.showFaults(failure.message.split("\n"));
  if (failure.name === "InputError" && mesh && !failure.message.includes("mesh.file: "))
    actions.push(["Start a new case on this mesh", () => load(starterCase(mesh))]);
  if (offers === "edit" && source.text) actions.push(["Edit the case", openEditor]);
  if (offers === "retry")
    actions.push(["Start again", () => (source.text ? load({ source }) : location.reload())]);
  if (failure.name === "BreakdownError") actions.push(["Show the last state", hideFailure]);
  showFailure(failure, actions);
}

function openEditor(): void {
  byId("tab-edit").click();
  byId("tab-edit").focus();
  byId("panel-edit").scrollIntoView({ block: "nearest" });
}

async function starterCase(mesh: string): Promise<Loaded> {
  const earlier = { source: editPanel.draft ?? source, mesh };
  byId("restore").hidden = false;
  byId("restore").onclick = (): void => {
    byId("restore").hidden = true;
    load(earlier);
  };
  const text = await reader.droppedMeshCase(source, mesh);
  return {
    source: { name: `${mesh.replace(/\..*/, "") || "case"}.toml`, text, set: [], files: source.files },
  };
}

async function takeFiles(coming: Promise<Map<string, Blob>>): Promise<Loaded> {
  const present = editPanel.draft ?? source;
  return withDropped(present, await coming, (await reader.inspectCase(present)).meshFile);
}

function showError(error: unknown): void {
  showFailure(failureOf(error), [["Close", hideFailure]]);
}

setUpTheme();
setUpShortcuts();
setUpTabs((id) => id === "tab-edit" && editPanel.reveal().catch(showError));
onChoice("case", (name) => name && request({ name, set: [], runs: false }));
onSetting((key, value) => {
  const present = editPanel.draft ?? source;
  load({ source: { ...present, set: withSetting(present.set, key, value) } });
});
byId("run").onclick = (): void => {
  const { draft = source } = editPanel;
  if (runner.isOn) runner.pause();
  else if (draft.text === source.text) runner.run();
  else load({ source: draft }, true);
};
onFiles((files) => load(takeFiles(files)));
copyOnClick("copy-link", link);
offerDownloads({
  runner,
  stage,
  current: () => source,
  onError: showError,
});
addEventListener("hashchange", () => request(readAddress(location)));

try {
  const asked = readAddress(location);
  const selection = benchSelection(location);
  runner.clear(asked.runs);
  catalogue = await fetchCatalogue();
  listCases("Choose a case");
  offerBenchmark(catalogue, selection, () => runner.pause());
  request({ ...asked, runs: runner.isOn });
} catch (error) {
  runner.fail(error);
}
