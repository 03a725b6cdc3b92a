import { expect, onTestFinished, test } from "vitest";
import { launchFirefox } from "../../support/firefox.js";
import { scratch, sets, teno } from "../../support/runs.js";
import { query } from "./pages.js";
import { serve } from "./support.js";

const newFolder = scratch();

test("in Firefox, a case with a far field runs to the command line's errors, and is drawn", async () => {
  const set = ["mesh.h=0.5", "mesh.periodic=[]", "boundary=[{type='farfield'}]", "time.end=1"];
  const [browser, server] = await Promise.all([launchFirefox(), serve()]);
  onTestFinished(() => Promise.all([server.stop(), browser.close()]));
  const page = await browser.newPage();
  await page.goto(server.address + query("vortex", set, { run: 1 }));
  const status = await page.waitForSelector("#status:is([data-state=finished], [data-state=failed])", {
    timeout: 180_000,
  });
  const summary = JSON.parse(await status.evaluate((element) => element.dataset.summary));
  const { stdout } = await teno(
    "run",
    "vortex",
    ...sets(set),
    "--backend",
    "cpu",
    "--json",
    "--out",
    newFolder(),
  ).ended;
  const { steps, errors } = JSON.parse(stdout);
  expect(summary).toMatchObject({ status: "finished", backend: "gpu", steps });
  expect(Object.values(summary.errors)[0].l2 / Object.values(errors)[0].l2).toBeCloseTo(1, 2);
  expect(await page.$eval("#legend", (legend) => legend.hidden)).toBe(false);
});
