import { readdirSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { missingData, NO_DATA } from "../support/cli";
import { degreesBetween, IMU_FIELD, rootMeanSquare, sketchTruth, up } from "../support/imu-field";
import { test } from "../support/lab-page";
import { plugIn } from "../support/plug-in";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));

test("every sketch's layout is read from the port, in arbitrary chunks", async ({ lab, page }) => {
  test.skip(missingData("imu/field"), NO_DATA);
  const folder = `${IMU_FIELD}/serial-text`;
  const names = readdirSync(folder).filter((name) => name.endsWith(".txt"));
  expect(names.length).toBe(11);
  await plugIn({ lab, page });
  for (const name of names) {
    await lab.open("#/imu?preset=wave");
    await expect(lab.summary).toContainText("A simulated IMU");
    // The text is sent faster than the sketch would print it, so the rate is stated.
    await lab.open("#/imu?preset=serial&rate=25");
    await expect(lab.summary).toContainText("press Connect");
    await page.evaluate(
      (text) => (window.cable.sketch = { baud: 115200, line: () => "", text }),
      readFileSync(`${folder}/${name}`, "utf8"),
    );
    await press(page, "Connect");
    await page.waitForFunction(() => window.cable.port.readable?.locked);
    await page.evaluate(() => {
      const { sketch } = window.cable;
      const size = Math.ceil(sketch.text.length / 41);
      let sent = 0;
      sketch.line = () => sketch.text.slice(sent, (sent += size));
    });
    if (name.includes("gyroscope")) {
      await expect(lab.summary).toContainText("no tilt without an accelerometer");
      continue;
    }
    // The glitch of the line coming up may spoil the first sample.
    await expect.poll(async () => (await lab.report()).results.samples, name).toBeGreaterThanOrEqual(499);
    const rows = rowsOf(await lab.download("estimate.csv"));
    const truth = sketchTruth().slice(-rows.length);
    const errors = rows.map((row, i) => degreesBetween(up(row.slice(1)), truth[i].slice(1)));
    expect(rootMeanSquare(errors), name).toBeLessThan(1.5);
  }
});

/** Makes Chromium's own sensors read this acceleration and rotation. */
async function feel(page, [x, y, z], turn = { x: 0, y: 0, z: 0 }) {
  const browser = await page.context().newCDPSession(page);
  for (const [type, xyz] of [
    ["accelerometer", { x, y, z }],
    ["linear-acceleration", { x: 0, y: 0, z: 0 }],
    ["gyroscope", turn],
  ]) {
    await browser.send("Emulation.setSensorOverrideEnabled", { enabled: true, type });
    await browser.send("Emulation.setSensorOverrideReadings", { type, reading: { xyz } });
  }
}

test("a phone's own sensors give its tilt, on its own screen", async ({ lab, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await lab.open("#/imu?preset=phone");
  await feel(page, [0, 4.9, 8.5], { x: 0.0035, y: 0.007, z: -0.014 });
  await expect(page.locator("#sense")).toBeInViewport();
  await expect(page.locator("#lab")).toBeInViewport();
  await expect(page.locator("#canvas")).toBeInViewport({ ratio: 0.5 });
  await press(page, "Start");
  await expect(lab.summary).toContainText(/30° from level\. This device's sensors/);
  const sample = rowsOf(await lab.download("samples.csv")).at(-1);
  [0, 4.9, 8.5, 0.0035, 0.007, -0.014].forEach((value, i) => expect(sample[i + 1]).toBeCloseTo(value, 3));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("an iPhone is asked for permission, and its sign is turned", async ({ lab, page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(navigator, "userAgent", { value: "Mozilla/5.0 (iPhone)" });
    const answers = ["denied", "granted"];
    DeviceMotionEvent.requestPermission = async () => answers.shift();
  });
  await lab.open("#/imu?preset=phone");
  await feel(page, [0, -4.9, -8.5]);
  await press(page, "Start");
  await expect(lab.message).toContainText("were not allowed");
  await press(page, "Start");
  await expect(lab.summary).toContainText("30° from level");
});

test("the preview shows what each column was taken for, and changes it", async ({ lab, page }) => {
  const rows = Array.from({ length: 100 }, (_, i) => `${i / 50},0,4.903,8.493,1\n`);
  await lab.open("#/imu");
  await page.locator("#files").setInputFiles({
    name: "a.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(`t,ax,ay,az,<b>n</b>\n${rows.join("")}`),
  });
  await expect(lab.summary).toContainText("30° from level");
  await press(page, "Check the columns");
  const role = (column) => page.getByLabel(`Column ${column} of a.csv`);
  await expect(role(3)).toHaveValue("ay");
  await expect(role(5)).toHaveValue("");
  await expect(page.locator("#preview th").last()).toHaveText("<b>n</b>");
  await role(3).selectOption("az");
  await expect(role(4)).toHaveValue("ay");
  await expect(lab.summary).toContainText("60° from level");
  await press(page, "Guess again");
  await expect(lab.summary).toContainText("30° from level");
});

test("the portable sketch can be downloaded", async ({ lab, page }) => {
  await lab.open("#/imu?preset=serial");
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#portable a").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain("void loop()");
});
