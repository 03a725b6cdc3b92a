const HEADER = /^\s*(\[\[?)\s*([\w\s."'-]+?)\s*\]\]?\s*(#|$)/;
const ASSIGNMENT = /^\s*([\w\s."'-]+?)\s*=/;

const dotted = (key: string): string => key.replace(/["']/g, "").replace(/\s*\.\s*/g, ".");

/** The line of each table and key of a TOML text, by its path as messages give it: `boundary.1.type`. */
export function keyLines(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const counts = new Map<string, number>();
  let table = "";
  text.split("\n").forEach((whole, index) => {
    // No key is so long, and the patterns are slow on a line that is.
    const line = whole.slice(0, 200);
    const note = (path: string): unknown => lines.has(path) || lines.set(path, index + 1);
    const [header, assignment] = [HEADER.exec(line), ASSIGNMENT.exec(line)];
    if (assignment) note(table + dotted(assignment[1]));
    if (!header) return;
    let path = dotted(header[2]);
    note(path);
    if (header[1] === "[[") {
      counts.set(path, (counts.get(path) ?? -1) + 1);
      path += `.${counts.get(path)}`;
      note(path);
    }
    table = `${path}.`;
  });
  return lines;
}

/** The line that a message about the case `name` blames: its key's, or else that of the nearest table round it. */
export function lineOfFault(message: string, name: string, lines: Map<string, number>): number | undefined {
  if (!message.startsWith(`${name}: `)) return undefined;
  const blame = message.slice(name.length + 2);
  const line = /^line (\d+):/.exec(blame)?.[1];
  if (line) return Number(line);
  const steps = blame.split(/:? /)[0].split(".");
  return steps.map((_, dropped) => lines.get(steps.slice(0, steps.length - dropped).join("."))).find(Boolean);
}
