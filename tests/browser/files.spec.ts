import { execFileSync } from "node:child_process";
import { expect } from "@playwright/test";
import { DATA, filesIn, missingData, NO_DATA, runAdaptive } from "../support/cli";
import { drop, test } from "../support/lab-page";

test("a simulation's log can be downloaded and dropped back in", async ({ lab, page }) => {
  await lab.open("#/adaptive?preset=free&steps=100");
  await lab.finish();
  const buffer = Buffer.from(await lab.download("log.csv"));
  await page.locator("#files").setInputFiles({ name: "<b>mine.csv", mimeType: "text/csv", buffer });
  await expect(page.locator("#files-note")).toHaveText("Loaded: <b>mine.csv");
  await lab.state("finished");
  const { preset, results } = await lab.report();
  expect([preset, results.source, results.sightings]).toEqual(["log", "driftlab", 400]);
  expect(results.rmse_m).toBeLessThan(2);

  await page.locator("#preset").selectOption("steady");
  await expect(page).toHaveURL(/steady/);
  await page.locator("#preset").selectOption("log");
  await expect(page.locator("#files-note")).toHaveText("Loaded: <b>mine.csv");
});

test("a dropped zip is opened in the page", async ({ lab, page }) => {
  const out = test.info().outputPath();
  runAdaptive("--preset", "steady", "--out", out);
  execFileSync("cmake", ["-E", "tar", "cf", "run.zip", "--format=zip", "log.csv"], { cwd: out });
  await lab.open("#/adaptive");
  await page.locator("#files").setInputFiles(`${out}/run.zip`);
  await expect(page.locator("#files-note")).toHaveText("Loaded: run.zip");
  await lab.finish();
  expect((await lab.report()).results.rmse_m).toBeCloseTo(runAdaptive(`${out}/log.csv`).results.rmse_m, 4);
});

test("a malformed log is explained, and the experiment stays", async ({ lab, page }) => {
  await lab.open("#/adaptive?preset=steady");
  await lab.finish();
  const before = await lab.report();
  const buffer = Buffer.from("type,t,id,x,y\nlandmark,,1,0,0\nlandmark,,2,five,0\n");
  await page.locator("#files").setInputFiles({ name: "broken.csv", mimeType: "text/csv", buffer });
  await expect(lab.message).toContainText('broken.csv, line 3: x (column 4) is "five"');
  await lab.state("finished");
  expect(await lab.report()).toEqual(before);
  // Listening starts in the browser a moment after it is asked for, so it is asked for ahead of other calls.
  const picker = page.waitForEvent("filechooser", { timeout: 20_000 });
  await page.locator("#preset").focus();
  await lab.picture();
  await page.keyboard.press("End");
  await picker;
  await expect(page.locator("#preset")).toHaveValue("steady");
});

test("dropping Plaza's files localises the robot and says what was learned", async ({ lab, page }) => {
  test.skip(missingData("plaza2"), NO_DATA);
  await lab.open();
  await drop(page, filesIn("plaza2"));
  await expect(page.locator("#preset")).toHaveValue("log");
  await lab.finish();
  await expect(lab.summary).toContainText(/ranges read (6\.[5-9]|7\.[0-4])% long/);
  await expect(page.locator("#warnings")).toContainText("half a circle");
  expect((await lab.report()).results.rmse_m).toBeCloseTo(runAdaptive(`${DATA}/plaza2`).results.rmse_m, 5);
});

test("dropping MRCLAM's folder takes the settings of a link, and offers each robot", async ({ lab, page }) => {
  test.skip(missingData("mrclam6"), NO_DATA);
  await lab.open("#/adaptive?preset=log&robot=3");
  await expect(lab.message).toContainText("none are loaded");
  await expect(page).toHaveURL(/preset=log&robot=3/);
  await drop(page, [`${DATA}/mrclam6/Barcodes.dat`]);
  await expect(lab.message).toContainText("no file holds");
  await drop(page, [`${DATA}/mrclam6`]);
  await expect(lab.summary).toContainText("MRCLAM, robot 3");
  await lab.finish();
  await expect(lab.summary).toContainText(/commands act 0\.\d+ s late/);
  await page.getByRole("radio", { name: "5" }).check();
  await expect(lab.summary).toContainText("MRCLAM, robot 5");
  await lab.state("finished");
  expect((await lab.report()).results.rmse_m).toBeLessThan(0.14);
});

test("the folder picker loads a run", async ({ lab, page }) => {
  test.skip(missingData("plaza2"), NO_DATA);
  await lab.open();
  await page.locator("#folder").setInputFiles(`${DATA}/plaza2`);
  await expect(page.locator("#files-note")).toHaveText("Loaded: plaza2/ (4 files)");
});
