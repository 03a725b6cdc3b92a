import { byId } from "./dom.ts";

/** A whole OpenFOAM case may hold a great many results. */
const MAX_FILES = 20_000;

type Files = Map<string, Blob>;

async function gather(entry: FileSystemEntry, files: Files): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    files.set(entry.fullPath.slice(1), file);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  while (files.size < MAX_FILES) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return;
    for (const inner of batch) await gather(inner, files);
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<Files> {
  const files: Files = new Map();
  // The items are gone after the first wait.
  for (const [entry, file] of Array.from(
    items,
    (item) => [item.webkitGetAsEntry(), item.getAsFile()] as const,
  )) {
    if (entry?.isDirectory) await gather(entry, files);
    else if (file) files.set(file.name, file);
  }
  return files;
}

/** Hears of files and folders that are dropped anywhere on the page, or picked with the button, by their paths. */
export function onFiles(take: (files: Promise<Files>) => void): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  const listen = (type: "dragover" | "dragleave" | "drop", hear: (event: DragEvent) => void): void =>
    // In the capturing phase, or the editor would paste the file's text.
    addEventListener(type, (event) => hasFiles(event) && hear(event), true);
  listen("dragover", (event) => {
    event.preventDefault();
    byId("drop").hidden = false;
  });
  listen("dragleave", ({ relatedTarget }) => {
    byId("drop").hidden = !relatedTarget;
  });
  listen("drop", (event) => {
    event.preventDefault();
    event.stopPropagation();
    byId("drop").hidden = true;
    take(droppedFiles(event.dataTransfer as DataTransfer));
  });
  const picker = byId<HTMLInputElement>("open-files");
  byId("open").onclick = (): void => picker.click();
  picker.onchange = (): void => {
    take(Promise.resolve(new Map(Array.from(picker.files ?? [], (file) => [file.name, file]))));
    picker.value = "";
  };
}
