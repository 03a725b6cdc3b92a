/** The UTF-16 byte order of text that begins so: by its byte-order mark, or by the zero halves of ASCII letters. */
export function wideEncoding(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (head[0] > 0 && head[1] === 0 && head[3] === 0) return "utf-16le";
  if (head[0] === 0 && head[1] > 0 && head[2] === 0) return "utf-16be";
  return undefined;
}

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** UTF-8 where the bytes are valid as such, else the Western Windows code page. */
export function decodeNarrow(bytes: Uint8Array): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    // Outside a stream, some releases of Node decode this code page as Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** Line by line, so that one comment pasted in from a code page does not garble the names in a UTF-8 file. */
function decodeLines(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    text += decodeNarrow(bytes.subarray(start, end));
  }
  return text;
}

/** Text with "\n" line ends, and without a byte-order mark or DOS end-of-file mark. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  const text = wide ? new TextDecoder(wide).decode(bytes) : decodeLines(bytes);
  return text
    .slice(0, text.endsWith("\x1a") ? -1 : undefined)
    .replace(/^(\uFEFF|ï»¿)+/, "")
    .replace(/\r\n?/g, "\n");
}
