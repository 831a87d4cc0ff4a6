// The compiled firmware carries a sensor through a known motion, and a camera takes a picture at each of its pulses.

import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { makeChips } from "../../web/src/board/sensor-chips";
import { Bench } from "../support/arduino";
import { readRows, runLab } from "../support/cli";

const [WIDTH, HEIGHT, FOCAL] = [240, 180, 200];

const aboutX = (angle, [x, y, z]) => [
  x,
  y * Math.cos(angle) - z * Math.sin(angle),
  y * Math.sin(angle) + z * Math.cos(angle),
];
const aboutZ = (angle, [x, y, z]) => [...aboutX(angle, [0, x, y]).slice(1), z];
const pan = (t) => 0.4 * Math.sin(2.3 * t) + 0.1 * Math.sin(6.1 * t);
const nod = (t) => 0.2 * Math.sin(3.7 * t + 1);
const rate = (angle, t) => (angle(t + 1e-5) - angle(t - 1e-5)) / 2e-5;
const felt = (t) => [...aboutX(-nod(t), [0, 0, 9.80665]), ...aboutX(-nod(t), [rate(nod, t), 0, rate(pan, t)])];

/** Far-off blobs: random levels on a grid, joined smoothly. */
function brightness([x, y, z]) {
  const [u, v] = [30 * Math.atan2(x, y) + 100, (30 * z) / Math.hypot(x, y) + 100];
  const level = (i, j) =>
    Math.abs(Math.sin(12.9 * Math.floor(u + i) ** 2 + 78.2 * Math.floor(v + j) ** 1.5) * 4375) % 1;
  const blend = (a, b, share) => a + (b - a) * share * share * (3 - 2 * share);
  return 255 * blend(blend(level(0, 0), level(1, 0), u % 1), blend(level(0, 1), level(1, 1), u % 1), v % 1);
}

/** The camera looks along the sensor's y axis, upright. */
function picture(t) {
  const [panned, nodded] = [pan(t), nod(t)];
  const levels = Buffer.alloc(WIDTH * HEIGHT).map((_, i) => {
    const ray = [(i % WIDTH) - WIDTH / 2, FOCAL, HEIGHT / 2 - Math.floor(i / WIDTH)];
    return brightness(aboutZ(panned, aboutX(nodded, ray)));
  });
  return Buffer.concat([Buffer.from(`P5\n${WIDTH} ${HEIGHT}\n255\n`), levels]);
}

test("a board's capture and its camera's frames are paired by the count, past a dropped frame", () => {
  const bench = new Bench("mpu6050");
  bench.wiring.chips = makeChips("mpu6050", () => felt(bench.uno.seconds), false);
  bench.run(7);
  const folder = test.info().outputPath("recording");
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/capture.bin`, Buffer.from(bench.bytes));
  const taken = bench.triggers.toSpliced(120, 1);
  taken.forEach((time, i) => writeFileSync(`${folder}/image${i}.pgm`, picture(time)));

  const out = test.info().outputPath("out");
  const calibration = `calibration=${FOCAL},${FOCAL},${WIDTH / 2},${HEIGHT / 2}`;
  const { results, warnings } = runLab("monoslam", folder, "--set", calibration, "--out", out);
  expect(results).toMatchObject({ paired_by: "triggers", dropped_frames: 1, motion: "imu", losses: 0 });
  expect(warnings.join()).toContain("after its image 120");
  const mount = results.mount.split(",").map(Number);
  expect(Math.hypot(mount[0] + 90, mount[1], mount[2])).toBeLessThan(1.5);
  // Between any two frames, the lab's clock has moved as the pin's did.
  const times = readRows(`${out}/frames.csv`).map(([time]) => time);
  const offsets = times.map((time, i) => time - taken[taken.length - times.length + i]);
  expect(times.length).toBeGreaterThan(180);
  expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(1e-3);
});
