import { formatNumber } from "../../common/format.ts";
import type { CaseSource } from "../protocol.ts";
import type { FileKind } from "../worker/session.ts";
import { byId, download, setText } from "./dom.ts";
import type { Runner } from "./runner.ts";
import type { Stage } from "./stage.ts";

/** One word for a POSIX shell, whatever a link or a file's name put in it. */
const shellWord = (text: string): string =>
  /^[\w./=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

interface Parts {
  runner: Runner;
  stage: Stage;
  /** The case that is running, and whether the command line knows it by its name. */
  current(): { source: CaseSource; isListed: boolean };
  onError(error: unknown): void;
}

export function offerDownloads({ runner, stage, current, onError }: Parts): void {
  const stem = (): string => current().source.name.replace(/\.toml$/i, "");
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
    const { source, isListed } = current();
    await saveFile("checkpointFile", () => "checkpoint.teno");
    const words = [
      isListed ? source.name : `./${stem()}.toml`,
      ...source.set.flatMap((entry) => ["--set", entry]),
    ];
    const also = isListed ? "" : ", download the case from Edit";
    setText("resume-hint", `To go on, put checkpoint.teno in a new folder named resumed${also}, and run:`);
    setText("resume-command", `teno run ${words.map(shellWord).join(" ")} --out resumed --resume`);
    byId("resume").hidden = false;
  });
  offer("save-picture", async () => {
    const { step = 0, time = 0, residual } = runner.reading ?? {};
    const moment = residual === undefined ? `t = ${formatNumber(time)}` : `step ${step}`;
    const picture = await stage.picture((subject) => `${stem()}: ${subject} at ${moment}`);
    if (picture) download(`${stem()}_step_${step}.png`, picture);
  });
}
