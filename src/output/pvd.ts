export interface SeriesEntry {
  time: number;
  file: string;
}

/** The collection file through which ParaView opens snapshots as a time series. */
export function pvdText(entries: readonly SeriesEntry[]): string {
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">',
    "  <Collection>",
    ...entries.map(
      ({ time, file }) => `    <DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>`,
    ),
    "  </Collection>",
    "</VTKFile>",
    "",
  ].join("\n");
}

/** The entries of a file that `pvdText` wrote. */
export function parsePvd(text: string): SeriesEntry[] {
  return Array.from(text.matchAll(/<DataSet timestep="([^"]*)"[^>]*? file="([^"]*)"/g), ([, time, file]) => ({
    time: Number(time),
    file: file.replace(/&#(\d{1,2});/g, (_, code) => String.fromCharCode(Number(code))),
  }));
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
