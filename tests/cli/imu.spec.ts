import { readdirSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { DATA, driftlab, missingData, NO_DATA, readRows, runLab } from "../support/cli";
import { degreesBetween, rootMeanSquare, up } from "../support/imu-field";

test.skip(missingData("imu"), NO_DATA);

for (const [trial, vqf] of [
  ["02_undisturbed_slow_rotation_B", 0.43],
  ["07_undisturbed_fast_rotation_B", 1.02],
]) {
  test(`estimate.csv of BROAD's ${trial} is within 1.25 times VQF's error`, () => {
    const [path, out] = [`${DATA}/imu/broad/${trial}.csv`, test.info().outputPath()];
    const { results, warnings } = runLab("imu", path, "--out", out);
    expect(warnings).toEqual([]);
    const [given, estimates] = [readRows(path), readRows(`${out}/estimate.csv`)];
    expect(estimates.map(([t]) => t)).toEqual(given.map(([t]) => t));
    const errors = given.flatMap((row, i) =>
      row[11] === 1 && !isNaN(row[7]) ? [degreesBetween(up(row.slice(7)), up(estimates[i].slice(1)))] : [],
    );
    const rmse = rootMeanSquare(errors);
    expect(rmse).toBeLessThan(1.25 * vqf);
    expect(results.tilt_rmse_deg).toBeCloseTo(rmse, 2);
  });
}

test("every log as people saved it opens in its true units, or is asked about", () => {
  const expected = {
    "adxl345-serial-monitor.txt": [786, "m/s^2", undefined, 29],
    "esp32-headerless.csv": [307, "g", "deg/s", 6],
    "mpu6050-si.csv": [200, "m/s2", "rad/s", 18],
    phyphox: [2388, "m/s^2", "rad/s", 50],
    "sensor-logger": [2999, "m/s2", "rad/s", 101],
    "xio.csv": [13514, "g", "deg/s", 100],
  };
  const folder = `${DATA}/imu/as-saved`;
  for (const name of readdirSync(folder).filter((name) => name in expected)) {
    const { samples, units, rate_hz } = runLab("imu", `${folder}/${name}`).results;
    expect([samples, units.accel.unit, units.gyro?.unit, Math.round(rate_hz)], name).toEqual(expected[name]);
  }
  const { status, stderr } = driftlab("run", "imu", `${folder}/mpu6050-counts.txt`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--set rate=.*accel_unit=.*gyro_unit=/)]);

  // Sensor Logger's columns run z, y, x.
  const out = test.info().outputPath();
  runLab("imu", `${folder}/sensor-logger`, "--out", out);
  expect(
    readRows(`${out}/samples.csv`)[0]
      .slice(1)
      .map((value) => value.toFixed(2)),
  ).toEqual(["-0.23", "2.34", "8.15", "0.00", "-2.43", "0.12"]);
});
