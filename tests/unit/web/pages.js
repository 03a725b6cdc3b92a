import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, onTestFinished } from "vitest";

/** Settings whose kernels SwiftShader compiles soonest. */
export const LIGHT = ["scheme.order=3", "scheme.variables=conserved"];

export const query = (name, set, more = {}) =>
  `?${new URLSearchParams([["case", name], ...set.map((entry) => ["set", entry]), ...Object.entries(more)])}`;

/** Opens a page that must throw nothing, log no error, and ask for nothing outside `base`. */
export async function visit(browser, base, search = "", options = {}) {
  const page = await browser.newPage({ viewport: { width: 900, height: 600 }, ...options });
  const offences = [];
  page.setDefaultTimeout(180_000);
  page.on("pageerror", (error) => offences.push(error.message));
  page.on("console", (message) => message.type() === "error" && offences.push(message.text()));
  page.on("request", (request) => request.url().startsWith(base) || offences.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(offences).toEqual([]);
  });
  await page.goto(base + search);
  return page;
}

/** Waits for a state, and gives the summary if there is one. A failure that was not asked for ends the wait. */
export async function reach(page, state) {
  const status = await page.waitForSelector(`#status:is([data-state=${state}], [data-state=failed])`);
  const summary = JSON.parse(await status.getAttribute("data-summary"));
  expect(await status.getAttribute("data-state"), summary?.error).toBe(state);
  return summary;
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 250 });

export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFileSync(await file.path());
}

/** Drops files, given by their names, as from a file manager. */
export function drop(page, files) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  return page.evaluate((entries) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of entries) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, listed);
}

/** The colour that the screen shows at a pixel of the page. */
export async function colourAt(page, [x, y]) {
  return [...decode(await page.screenshot({ clip: { x, y, width: 1, height: 1 } })).data.subarray(0, 3)];
}

/** A pixel of the stage, by its shares of the width and height. */
export async function pixelAt(page, across, down) {
  const { x, y, width, height } = await page.locator("#stage").boundingBox();
  return [Math.round(x + across * width), Math.round(y + down * height)];
}

/** What the page says is under a pixel: the value, and then the place. */
export async function probe(page, pixel) {
  await page.mouse.move(0, 0);
  await page.mouse.move(...pixel);
  const text = await (await page.waitForSelector("#probe")).innerText();
  return text.match(/-?\d[\d.e+-]*/g).map(Number);
}
