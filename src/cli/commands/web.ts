import { type Command, InvalidArgumentError, Option } from "commander";

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("Give a port from 1 to 65535, or 0 for any free one.");
}

export function registerWeb(program: Command): void {
  program
    .command("web")
    .description("serve the browser app on 127.0.0.1, or write it as static files")
    .argument("[case]", "a case file or a shipped case, for the page to open with")
    .addOption(
      new Option("--port <number>", "0 takes a free one (default: 8350, or a free one)").argParser(
        portNumber,
      ),
    )
    .addOption(new Option("--export <folder>", "write the app there, for any web host").conflicts("port"))
    .action(async (input: string | undefined, options: { port?: number; export?: string }) => {
      const { buildSite } = await import("../../web/site/site.ts");
      const site = await buildSite(input);
      if (options.export !== undefined) {
        // Visitors could not mend it.
        if (input) await (await import("../../node/case/case-check.ts")).checkCase(input);
        await (await import("../../web/site/export.ts")).exportSite(site, options.export);
        process.stderr.write(`Wrote the app to ${options.export}. Put that folder on any https host.\n`);
        return;
      }
      const address = await (await import("../../web/site/server.ts")).serveSite(site, options.port);
      process.stdout.write(`${address}\n`);
      process.stderr.write("Open that address in a browser with WebGPU. Ctrl+C stops the server.\n");
    });
}
