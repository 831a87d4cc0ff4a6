import { readdirSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { driftlab, missingData, NO_DATA } from "../support/cli";
import { fieldLogs, IMU_FIELD, runAgainst, sketchTruth } from "../support/imu-field";

test.skip(missingData("imu/field"), NO_DATA);

test("every log from the field gives its tilt with no settings, and with its gyro", () => {
  const logs = fieldLogs();
  expect(logs.length).toBeGreaterThanOrEqual(18);
  logs.push({ ...logs.find(({ name }) => name === "px4"), name: "px4/log_26_sensor_combined_0.csv" });
  for (const { name, reference } of logs) {
    const { error, results } = runAgainst(name, reference, test.info().outputPath());
    expect(error, name).toBeLessThan(name === "xsens-old.txt" ? 5 : 4);
    expect(results.has_gyro, name).toBe(true);
  }
});

test("every sketch's capture gives its 500 samples and their tilt, or says why it cannot", () => {
  const names = readdirSync(`${IMU_FIELD}/serial-text/stamped`).filter((name) => !/gyroscope|rest/.test(name));
  expect(names.length).toBe(10);
  const run = (name, rows) =>
    runAgainst(`serial-text/stamped/${name}`, sketchTruth().slice(0, rows), test.info().outputPath());
  for (const name of names) {
    const { error, results } = run(name, 500);
    expect([results.samples, error < 1.5, results.has_gyro], name).toEqual([500, true, !name.includes("lsm9ds1")]);
  }
  expect(run("six-numbers-rest.txt", 120).warnings[0]).toContain("does not show the gyro's unit");
  const { status, stderr } = driftlab("run", "imu", `${IMU_FIELD}/serial-text/stamped/lsm6ds3-gyroscope.txt`);
  expect([status, stderr]).toEqual([2, expect.stringContaining("no tilt without an accelerometer")]);
});
