// The IMU logs from the field, and how far an estimate's tilt is from their references.

import { existsSync, readdirSync } from "node:fs";
import { DATA, readRows, runLab } from "./cli";

export const IMU_FIELD = `${DATA}/imu/field`;

/** Which way is up, in the sensor's axes. */
export const up = ([w, x, y, z]) => [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z];
export const degreesBetween = (a, b) =>
  (Math.acos(Math.min(a.reduce((sum, v, i) => sum + v * b[i], 0) / Math.hypot(...a) / Math.hypot(...b), 1)) * 180) /
  Math.PI;

export const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

/** Each log, in each form that it comes in. */
export const fieldLogs = () =>
  readdirSync(`${IMU_FIELD}/up`).flatMap((reference) =>
    ["", ".csv", ".txt", ".zip"]
      .map((ending) => reference.replace(/\.csv$/, ending))
      .filter((name) => existsSync(`${IMU_FIELD}/${name}`))
      .map((name) => ({ name, reference: readRows(`${IMU_FIELD}/up/${reference}`) })),
  );

/** The time and the true up of the motion that every sketch prints. */
export const sketchTruth = () =>
  readRows(`${IMU_FIELD}/serial-text/right.csv`).map((row) => [row[0], ...row.slice(-3)]);

/** The report of a run, with the RMS error of its tilt in degrees. */
export function runAgainst(name, reference, out) {
  const report = runLab("imu", `${IMU_FIELD}/${name}`, "--out", out);
  const rows = readRows(`${out}/estimate.csv`);
  let at = 0;
  const errors = reference.map(([time, ...truth]) => {
    while (at + 1 < rows.length && rows[at][0] - rows[0][0] < time - 1e-4) at++;
    return degreesBetween(up(rows[at].slice(1)), truth);
  });
  return { ...report, error: rootMeanSquare(errors) };
}
