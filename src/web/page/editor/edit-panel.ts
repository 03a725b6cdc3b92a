import type { CaseSource, Inspection } from "../../protocol.ts";
import { keyOf } from "../address.ts";
import { byId, create, download } from "../dom.ts";
import type { CodeEditor } from "./code-editor.ts";
import { keyLines, lineOfFault } from "./fault-lines.ts";

const TYPING_MILLISECONDS = 300;

/** The case's text and overrides while they are being changed, with their mistakes. */
export class EditPanel {
  private source: CaseSource | undefined;
  private text = "";
  private faults: string[] = [];
  private editor: CodeEditor | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly inspect: (source: CaseSource) => Promise<Inspection>;
  private readonly onApply: (source: CaseSource) => void;

  constructor(inspect: EditPanel["inspect"], onApply: EditPanel["onApply"]) {
    this.inspect = inspect;
    this.onApply = onApply;
    byId("apply").onclick = (): void => this.apply();
    byId("save-case").onclick = async (): Promise<void> => {
      const { draft } = this;
      if (draft)
        download(`${draft.name.replace(/\.toml$/i, "")}.toml`, new Blob([(await inspect(draft)).text]));
    };
  }

  /** The case with what has been typed. A key whose line was changed no longer gives way to its override. */
  get draft(): CaseSource | undefined {
    const { source, text } = this;
    if (!source || text === source.text) return source;
    const [before, after] = [source.text, text].map((version) => {
      const [lines, numbers] = [version.split("\n"), keyLines(version)];
      return (key: string): string | undefined => lines[(numbers.get(key) ?? 0) - 1];
    });
    return {
      ...source,
      text,
      set: source.set.filter((entry) => before(keyOf(entry)) === after(keyOf(entry))),
    };
  }

  async reveal(): Promise<void> {
    const { CodeEditor } = await import("./code-editor.ts");
    this.editor ??= new CodeEditor(
      byId("editor"),
      (text) => this.type(text),
      () => this.apply(),
    );
    this.editor.setText(this.text);
    this.showFaults(this.faults);
  }

  show(source: CaseSource): void {
    clearTimeout(this.timer);
    this.source = source;
    this.text = source.text;
    this.editor?.setText(source.text);
    this.showFaults([]);
    const chips = source.set.map((entry) => {
      const button = create("button", { type: "button", title: "Remove this override" }, entry);
      button.onclick = (): void => this.apply(entry);
      return create("li", {}, button);
    });
    byId("overrides").replaceChildren(...chips);
  }

  showFaults(messages: string[]): void {
    const lines = keyLines(this.text);
    const faults = messages.map((message) => ({
      message,
      line: lineOfFault(message, this.source?.name ?? "", lines),
    }));
    this.faults = messages;
    this.editor?.mark(faults);
    const items = faults.map(({ message, line }) => {
      const link =
        line && create("button", { type: "button", onclick: () => this.editor?.goTo(line) }, `Line ${line}`);
      return create("li", {}, link || "", message);
    });
    byId("faults").replaceChildren(...items);
  }

  private apply(droppedOverride?: string): void {
    const { draft } = this;
    if (draft) this.onApply({ ...draft, set: draft.set.filter((entry) => entry !== droppedOverride) });
  }

  private type(text: string): void {
    this.text = text;
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      const { faults } = await this.inspect(this.draft as CaseSource);
      if (this.text === text) this.showFaults(faults);
    }, TYPING_MILLISECONDS);
  }
}
