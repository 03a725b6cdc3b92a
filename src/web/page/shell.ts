// The parts of the page that know nothing of the flow: tabs, the theme, and keys that stand for buttons.

import { byId } from "./dom.ts";

const SHORTCUTS = new Map(
  Object.entries({
    " ": "run",
    ".": "step",
    r: "reset",
    s: "schlieren",
    t: "troubled",
    m: "mesh",
    l: "levels",
    "+": "zoom-in",
    "=": "zoom-in",
    "-": "zoom-out",
    0: "zoom-fit",
  }),
);

export function setUpTabs(onOpen: (id: string) => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  tabs.forEach((tab, index) => {
    tab.onclick = (): void => {
      for (const other of tabs) {
        other.ariaSelected = String(other === tab);
        other.tabIndex = other === tab ? 0 : -1;
        byId(other.getAttribute("aria-controls") as string).hidden = other !== tab;
      }
      onOpen(tab.id);
    };
    tab.onkeydown = ({ key }): void => {
      const way = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
      if (way === 0) return;
      const next = tabs[(index + way + tabs.length) % tabs.length];
      next.focus();
      next.click();
    };
  });
}

export function setUpTheme(): void {
  const { style } = document.documentElement;
  byId("theme").onclick = (): void => {
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  };
}

export function setUpShortcuts(): void {
  addEventListener("keydown", (event) => {
    const id = SHORTCUTS.get(event.key.toLowerCase());
    // A list gets none, or it would take R for the first letter of another case.
    const takers = `[contenteditable]${event.key === " " ? ", button" : ""}`;
    if (!id || event.ctrlKey || event.metaKey || event.altKey || (event.target as Element).closest(takers))
      return;
    event.preventDefault();
    // Run starts a run that has ended afresh, which a stray key must not do.
    if (id !== "run" || !["finished", "failed"].includes(byId("status").dataset.state ?? ""))
      byId(id).click();
  });
}
