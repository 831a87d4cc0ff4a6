import { mkdirSync, writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { DATA, missingData, NO_DATA } from "../support/cli";
import { drop, test } from "../support/lab-page";

/** Runs in the page: a card with a pattern, at a place, on grey. */
function drawCard(context, x, y) {
  context.fillStyle = "#789";
  context.fillRect(0, 0, 640, 480);
  let state = 7;
  const random = (below) => (state = (state * 48271) % 2147483647) % below;
  context.fillStyle = "#d22";
  context.fillRect(x, y, 120, 100);
  for (let i = 0; i < 50; i++) {
    context.fillStyle = ["#600", "#f55", "#a11"][i % 3];
    context.fillRect(x + 4 + random(90), y + 4 + random(72), 8 + random(16), 8 + random(14));
  }
}

/** The page's webcam is a canvas, which `paint(context, frame)` fills thirty times a second. */
const fakeWebcam = (page, paint) =>
  page.addInitScript(`const drawCard = ${drawCard};
    navigator.mediaDevices.getUserMedia = async () => {
      const context = Object.assign(document.createElement("canvas"), { width: 640, height: 480 }).getContext("2d");
      let frame = 0;
      setInterval(() => (${paint})(context, frame++), 33);
      return (window.stream = context.canvas.captureStream());
    };`);

test("a refused camera is explained", async ({ lab, page }) => {
  await page.addInitScript(() => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotAllowedError"));
  });
  await lab.open("#/monoslam?preset=webcam");
  await expect(lab.message).toContainText("Allow the camera");
});

test("a webcam asks for its calibration, starts from the target, and is let go of afterwards", async ({
  lab,
  page,
}) => {
  await fakeWebcam(page, (context, frame) => {
    context.fillStyle = "#eee";
    context.fillRect(0, 0, 640, 480);
    context.fillStyle = "#111";
    context.fillRect(215 + 5 * Math.sin(frame / 20), 166, 210, 148.5);
  });
  await lab.open("#/monoslam?preset=webcam");
  await expect(lab.summary).toContainText("no calibration yet");
  await lab.type("calibration", "600,600,319.5,239.5");
  await expect(lab.summary).toContainText("4 landmarks found");
  await expect.poll(() => lab.time()).toBeGreaterThan(1);
  const z = Number((await lab.download("estimate.tum")).trim().split("\n").at(-1).split(" ")[3]);
  expect(z).toBeCloseTo(-0.6, 1);
  await page.locator("#preset").selectOption("webcam-arduino");
  await expect(lab.summary).toContainText("No measurements come from the board");
  await page.locator("#lab").selectOption("kalman");
  await expect.poll(() => page.evaluate(() => window.stream.active)).toBe(false);
});

test("a target that is boxed in the webcam's picture is detected and followed", async ({ lab, page }) => {
  await fakeWebcam(page, (context) => drawCard(context, window.cardAt ?? 260, 190));
  await lab.open("#/docking?preset=webcam");
  await expect(lab.summary).toContainText("Drag a rectangle round");
  const [x, y] = await lab.at("world");
  await lab.drag([x - 58, y - 48], 116, 96);
  await expect(lab.summary).toContainText("Tracking by colour");
  await page.evaluate(() => (window.cardAt = 30));
  await expect.poll(async () => (await lab.report()).results.detections).toBe(2);
});

test("frames and a picture of the target give its boxes", async ({ lab, page }) => {
  await lab.open("#/docking");
  const folder = test.info().outputPath("clip");
  mkdirSync(folder);
  for (const [name, x, y, width, height] of [
    ["reference", 0, 0, 120, 100],
    ...[1, 2, 3, 4].map((i) => [`f${i}`, 100 + 20 * i, 150, 640, 480]),
  ]) {
    const data = await page.evaluate(`(() => {
      const context = Object.assign(document.createElement("canvas"), { width: ${width}, height: ${height} }).getContext("2d");
      (${drawCard})(context, ${x}, ${y});
      return context.canvas.toDataURL();
    })()`);
    writeFileSync(`${folder}/${name}.png`, Buffer.from(data.split(",")[1], "base64"));
  }
  await drop(page, [folder]);
  await expect(lab.summary).toContainText("Tracking by colour");
  await lab.finish();
  const [, how, left] = (await lab.download("boxes.csv")).trim().split("\n").at(-1).split(",");
  expect([how, Math.round(left / 4)]).toEqual(["tracker", 45]);
});

test("a dropped folder of images has its focal length guessed, until a calibration is given", async ({ lab, page }) => {
  test.skip(missingData("davison-desk"), NO_DATA);
  await lab.open("#/monoslam");
  await drop(page, [`${DATA}/davison-desk`]);
  await expect(lab.summary).toContainText("Finding the focal length");
  await page.locator("#preset").selectOption("davison-desk");
  await expect(lab.summary).toContainText("has mapped");
  await lab.finish();
  expect((await lab.report()).results.tracked_frames).toBe(400);
});
