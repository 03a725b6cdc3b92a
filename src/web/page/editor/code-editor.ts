// The page loads this part, which is most of its bytes, only when the case is opened for editing.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const THEME = EditorView.theme({
  "&": { height: "100%", background: "var(--control)", fontSize: "12.5px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--text)" },
  ".cm-gutters": { background: "none", border: "none", color: "var(--faint)" },
  ".cm-lint-marker": { width: "0.7em", height: "0.7em", marginTop: "0.2em" },
  ".cm-lintRange-error": { backgroundColor: "color-mix(in srgb, var(--bad) 16%, transparent)" },
  ".cm-tooltip": { background: "var(--panel)", border: "1px solid var(--line)", maxWidth: "360px" },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: tags.string, color: "var(--accent)" },
  { tag: tags.number, color: "var(--warm)" },
  { tag: tags.atom, fontWeight: "700" },
]);

export class CodeEditor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onChange: (text: string) => void, onApply: () => void) {
    const apply = (): boolean => {
      onApply();
      return true;
    };
    this.extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      keymap.of([{ key: "Mod-Enter", run: apply }, ...defaultKeymap, ...historyKeymap]),
      StreamLanguage.define(toml),
      syntaxHighlighting(COLOURS),
      THEME,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The case, in TOML" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  setText(doc: string): void {
    if (doc !== this.view.state.doc.toString())
      this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  mark(faults: { line?: number; message: string }[]): void {
    const { state } = this.view;
    const marks = faults.flatMap(({ line, message }): Diagnostic[] => {
      if (!line || line > state.doc.lines) return [];
      const { from, to } = state.doc.line(line);
      return [{ from, to, message, severity: "error" }];
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    this.view.dispatch({
      selection: { anchor: doc.line(Math.min(line, doc.lines)).to },
      scrollIntoView: true,
    });
    this.view.focus();
  }
}
