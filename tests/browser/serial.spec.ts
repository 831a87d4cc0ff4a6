import { existsSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { parseHex } from "../../web/src/board/intel-hex";
import { ARDUINO, BOOTLOADERS, FIRMWARE } from "../support/arduino";
import { test } from "../support/lab-page";
import { plugIn } from "../support/plug-in";

const hex = (path) => readFileSync(path, "utf8");
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const STREAMING = /30° from level\. MPU-6050 at 120 Hz: 0 lost, 0 CRC errors/;

test("Connect streams, and outlives line errors, a hidden tab and unplugging", async ({ lab, page }) => {
  await plugIn({ lab, page }, hex(FIRMWARE));
  await expect(lab.summary).toContainText("press Connect");
  await press(page, "Connect");
  await expect(lab.summary).toContainText(STREAMING);

  // A hidden tab draws nothing, and so asks for no frames.
  const samples = async () => (await lab.report()).results.samples;
  await page.evaluate(() => {
    const [draw, waiting] = [window.requestAnimationFrame, []];
    window.requestAnimationFrame = (callback) => waiting.push(callback);
    window.showAgain = () => waiting.forEach((window.requestAnimationFrame = draw).bind(window));
    window.hiddenAt = window.cable.uno.seconds;
  });
  await page.waitForFunction(() => window.cable.uno.seconds > window.hiddenAt + 2, null, { polling: 100 });
  await page.evaluate(() => window.showAgain());
  expect(await samples()).toBeGreaterThan(240);
  await expect(lab.summary).toContainText(STREAMING);

  await lab.type("board_rate", "240");
  await expect(lab.summary).toContainText("at 240 Hz");
  await page.evaluate(() => window.cable.port.fail("BufferOverrunError"));
  await page.waitForFunction(() => window.cable.port.readable.locked);
  await page.evaluate(() => window.cable.port.fail("UnknownError"));
  await page.evaluate(() => (window.cable.damage = 0.01));
  await expect(lab.summary).toContainText(/\d{3} lost, \d{3} CRC errors/);
  await page.evaluate(() => Object.assign(window.cable, { damage: 0 }).unplug());
  await expect(lab.summary).toContainText("unplugged");
  const before = await samples();
  await page.evaluate(() => window.cable.plug());
  await expect(lab.summary).toContainText("30° from level. MPU-6050 at 240 Hz");
  expect(await samples()).toBeGreaterThan(before);

  await press(page, "Disconnect");
  await expect(lab.summary).toContainText("Disconnected");
  expect(await page.evaluate(() => window.cable.port.isOpen)).toBe(false);
});

test("a recording outlasts unplugging and a reload, and replays", async ({ lab, page }) => {
  await plugIn({ lab, page }, hex(FIRMWARE));
  await press(page, "Connect");
  await expect(lab.summary).toContainText(STREAMING);
  await press(page, "Record");
  const start = await lab.time();
  await expect.poll(() => lab.time()).toBeGreaterThan(start + 1);
  await page.evaluate(() => window.cable.unplug());
  await expect(lab.summary).toContainText("unplugged");
  await page.evaluate(() => window.cable.plug());
  await expect.poll(() => lab.time()).toBeGreaterThan(start + 5);
  await lab.open("#/imu");
  await page.reload();
  await page.getByRole("button", { name: /^Replay imu-/ }).click();
  await expect(lab.summary).toContainText("m/s^2 (by header)");
  await lab.finish();
  await expect(lab.summary).toContainText("30° from level");
  const { results } = await lab.report();
  expect(results.gaps).toBe(1);
  expect(results.duration_s).toBeGreaterThan(3.5);
});

test("a user's own sketch is read at the baud rate that is found, and is never written to", async ({ lab, page }) => {
  await plugIn({ lab, page });
  await page.evaluate(() => {
    window.cable.sketch = {
      baud: 9600,
      line: (i) => `t:${20 * i} AcX:0.00 AcY:0.50 AcZ:0.87 GyX:0.${11 + (i % 3)} GyY:-0.1 GyZ:0.1\r\n`,
    };
  });
  await press(page, "Connect");
  await expect(page.locator("#parameter-baud")).toHaveValue("9600");
  await expect(lab.summary).toContainText("does not show the gyro's unit");
  await lab.type("gyro_unit", "deg/s");
  await expect(lab.summary).toContainText(/30° from level\. Text at 50 Hz.*Acceleration in g/);
  expect(await page.evaluate(() => window.cable.bytesFromHost)).toBe(0);
});

test("a busy port, a silent board, an insecure page and an old browser are each explained", async ({ lab, page }) => {
  await plugIn({ lab, page });
  await page.evaluate(() => (window.cable.busy = true));
  await press(page, "Connect");
  await expect(lab.message).toContainText("serial monitor");
  await page.evaluate(() => (window.cable.busy = false));
  await press(page, "Connect");
  await expect(lab.summary).toContainText(/silent|no rows/);
  await press(page, "Disconnect");

  await page.evaluate(() => delete navigator.serial && delete Navigator.prototype.serial);
  await press(page, "Connect");
  await expect(lab.message).toContainText("no Web Serial");
  await page.evaluate(() => Object.defineProperty(window, "isSecureContext", { value: false }));
  await press(page, "Flash firmware");
  await expect(lab.message).toContainText("https");
});

for (const [name, bootloader] of Object.entries(BOOTLOADERS)) {
  test(`Flash firmware asks first, then writes through ${name}, and the board streams`, async ({ lab, page }) => {
    test.skip(!existsSync(ARDUINO), "the Arduino AVR core is not installed: set ARDUINO_AVR");
    await plugIn({ lab, page }, undefined, bootloader());
    await page.keyboard.press(" "); // Drawing in software would slow the emulator.
    page.once("dialog", (dialog) => dialog.dismiss());
    await press(page, "Flash firmware");
    expect(await page.evaluate(() => window.cable.bytesFromHost)).toBe(0);

    page.once("dialog", (dialog) => dialog.message().includes("replaces the sketch") && dialog.accept());
    await press(page, "Flash firmware");
    await expect(page.locator("#connect")).toHaveText("Disconnect");
    await lab.click("play");
    await expect(lab.summary).toContainText(STREAMING);
    const image = parseHex(hex(FIRMWARE));
    expect(await page.evaluate((length) => [...window.cable.uno.flash.slice(0, length)], image.length)).toEqual([
      ...image,
    ]);
  });
}

test("flashing notices a byte that did not stick", async ({ lab, page }) => {
  test.skip(!existsSync(ARDUINO), "the Arduino AVR core is not installed: set ARDUINO_AVR");
  await plugIn({ lab, page }, undefined, BOOTLOADERS.optiboot());
  await page.keyboard.press(" ");
  await page.evaluate(() => (window.cable.wornCell = 5));
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Flash firmware");
  await expect(lab.message).toContainText("byte 5 reads back wrong");
  expect(await page.evaluate(() => window.cable.port.isOpen)).toBe(false);
});
