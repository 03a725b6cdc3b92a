// Text reaches the page only as text nodes, through these. Nothing here or elsewhere parses HTML.

export function byId<Kind extends HTMLElement = HTMLButtonElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Leaves unchanged text alone, which spares a layout, and a screen reader its repeating. */
export function setText(id: string, text: string): void {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

export function setOptions(id: string, options: [value: string, label: string][], chosen?: string): void {
  const select = byId<HTMLSelectElement>(id);
  select.replaceChildren(
    ...options.map(([value, label]) => new Option(label, value, false, value === chosen)),
  );
}

export function onChoice(id: string, action: (value: string) => void): void {
  const select = byId<HTMLSelectElement>(id);
  select.onchange = (): void => action(select.value);
}

export function download(name: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes a button copy some text, and say for a moment that it has. */
export function copyOnClick(id: string, text: () => string): void {
  const button = byId(id);
  const label = button.textContent;
  button.onclick = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => setText(id, label), 1500);
    } catch {
      prompt("The browser keeps the clipboard closed. Copy this:", text());
    }
  };
}
