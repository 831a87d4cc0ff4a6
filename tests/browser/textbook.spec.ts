import { expect } from "@playwright/test";
import { DATA, missingData, NO_DATA, runLab } from "../support/cli";
import { drop, test } from "../support/lab-page";

test("a knob changes the experiment while it is still held, in a world and in a plot", async ({ lab, page }) => {
  for (const [address, knob, key] of [
    ["#/models", "handle:command", "turn_rate"],
    ["#/control?preset=ring", "handle:gains", "k_beta"],
  ]) {
    await lab.open(address);
    const [x, y] = await lab.at(knob);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x - 10, y - 70, { steps: 4 });
    await expect(page).toHaveURL(new RegExp(`${key}=`));
    // It stays under the pointer: the view does not move meanwhile.
    await expect.poll(async () => Math.abs((await lab.at(knob))[1] - (y - 70))).toBeLessThan(4);
    await page.mouse.up();
  }
  await expect(lab.summary).toContainText("Unstable gains");
});

test("a drag that is over before the next picture still moves its knob", async ({ lab, page }) => {
  await lab.open("#/control?preset=ring");
  await lab.finish();
  await lab.settled();
  const [x, y] = await lab.at("handle:goal");
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.locator("#canvas").evaluate(
    (canvas, place) => {
      for (const type of ["pointermove", "pointerup"])
        canvas.dispatchEvent(new PointerEvent(type, { isPrimary: true, ...place }));
    },
    { clientX: x + 50, clientY: y },
  );
  await expect(page).toHaveURL(/goal=[01]\.\d/);
});

test("a log and its map can be dropped one after the other, and give what the command line gives", async ({
  lab,
  page,
}) => {
  const out = test.info().outputPath();
  runLab("laser", "--set", "scans=120", "--out", out);
  const files = ["scans.log", "floor.yaml", "floor.pgm", "truth.csv"].map((name) => `${out}/${name}`);
  await lab.open("#/laser");
  await drop(page, files.slice(1, 2));
  await expect(lab.message).toContainText("is missing");
  await drop(page, files.slice(0, 1));
  await expect(lab.summary).toContainText("key frame");
  await drop(page, files.slice(1));
  await expect(lab.summary).toContainText("fits the map");
  await lab.finish();
  expect(await lab.download("nav2_amcl.yaml")).toContain("ros__parameters");
  expect((await lab.report()).results.rmse_m).toBeCloseTo(runLab("laser", ...files).results.rmse_m, 2);
});

test("a bag dropped on the home page is mapped, its faults are named, and it gives what the command line gives", async ({
  lab,
  page,
}) => {
  const out = test.info().outputPath();
  runLab("laser", "--preset", "bag", "--set", "scans=500", "--out", out);
  await lab.open("");
  await drop(page, [`${out}/tour.mcap`]);
  await expect(lab.summary).toContainText("key frame");
  await lab.finish();
  await expect(lab.summary).toContainText("faces backwards");
  expect(await lab.download("nav2_amcl.yaml")).toContain('scan_topic: "/scan"');
  const [{ results }, native] = [await lab.report(), runLab("laser", `${out}/tour.mcap`).results];
  for (const key of ["scans", "mount_x_m", "scan_delay_s"]) expect(results[key]).toBeCloseTo(native[key], 2);
});

test("every kind of real bag opens on the page", async ({ lab, page }) => {
  test.skip(missingData("bags"), NO_DATA);
  test.setTimeout(240_000);
  for (const [bag, scans] of [
    ["turtlebot4-olin/bag", 357],
    ["turtlebot4-olin/mcap-zstd", 357],
    ["stage-letters/lz4.bag", 1727],
    ["sim-map-frame", 1838],
  ]) {
    await page.goto("about:blank");
    await lab.open("#/laser");
    await drop(page, [`${DATA}/bags/${bag}`]);
    await expect(lab.summary).toContainText("key frame");
    await lab.finish();
    expect((await lab.report()).results.scans).toBe(scans);
  }
});
