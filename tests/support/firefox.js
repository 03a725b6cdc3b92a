import puppeteer from "puppeteer-core";
import { fromConda, onLavapipe } from "./conda.js";

/** conda-forge's Firefox, with WebGPU on lavapipe and nothing but loopback in reach. */
export function launchFirefox(environment = onLavapipe()) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: fromConda("bin/firefox"),
    env: { ...process.env, ...environment },
    extraPrefsFirefox: {
      "dom.webgpu.enabled": true,
      "gfx.webgpu.ignore-blocklist": true,
      "network.dns.disabled": true,
    },
  });
}
