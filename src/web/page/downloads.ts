import type { CaseSource } from "../protocol.ts";
import type { FileKind } from "../worker/session.ts";
import { byId, download, setText } from "./dom.ts";
import type { Runner } from "./runner.ts";
import type { Stage } from "./stage.ts";

interface Parts {
  runner: Runner;
  stage: Stage;
  /** The case that is running. */
  current(): CaseSource;
  onError(error: unknown): void;
}

export function offerDownloads({ runner, stage, current, onError }: Parts): void {
  const stem = (): string => current().name.replace(/\.toml$/i, "");
  const offer = (id: string, save: () => Promise<void>): void => {
    byId(id).onclick = (): void => void save().catch(onError);
  };
  const saveFile = async (kind: FileKind, name: (step: number) => string): Promise<void> => {
    const file = await runner.session?.file(kind);
    if (file) download(name(file.step), file.blob);
  };
  offer("save-snapshot", () => saveFile("snapshotFile", (step) => `${stem()}_step_${step}.vtu`));
  offer("save-history", () => saveFile("historyFile", () => "history.csv"));
  offer("save-checkpoint", async () => {
    await saveFile("checkpointFile", () => "checkpoint.teno");
    const also = current().files.size > 0 ? ", beside the files that the case reads" : "";
    setText("resume-hint", `To go on, put checkpoint.teno in a new folder named resumed${also}, and run:`);
    setText("resume-command", "teno run resumed --resume");
    byId("resume").hidden = false;
  });
  offer("save-picture", async () => {
    const picture = await stage.picture(stem());
    if (picture) download(`${stem()}_step_${picture.step}.png`, picture.blob);
  });
}
