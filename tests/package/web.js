// The package that is installed in the working folder serves the app, and Chromium runs a case from it.
import { equal } from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { launchChromium } from "../support/chromium.js";

const browser = await launchChromium();
const server = spawn("node_modules/.bin/teno", ["web", "--port", "0"], {
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  const [address] = await once(server.stdout, "data", { signal: AbortSignal.timeout(120_000) });
  const page = await browser.newPage();
  await page.goto(`${String(address).trim()}?case=advection&set=mesh.h%3D1/8&set=scheme.order%3D3&run=1`);
  const status = await page.waitForSelector("#status[data-summary]", { timeout: 300_000 });
  equal(await status.getAttribute("data-state"), "finished", await status.getAttribute("data-summary"));
} finally {
  server.kill();
  await browser.close();
}
