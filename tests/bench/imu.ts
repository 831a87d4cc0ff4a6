import { mkdirSync, writeFileSync } from "node:fs";
import { Bench } from "../support/arduino";
import { DATA, missingData, NO_DATA, readRows, runLab } from "../support/cli";
import { fieldLogs, runAgainst } from "../support/imu-field";
import { atMost, printTable } from "./report";

/** VQF's tilt errors on the two trials. They are quoted, and not measured here. */
const TRIALS = { "02_undisturbed_slow_rotation_B": 0.43, "07_undisturbed_fast_rotation_B": 1.02 };

/** Accelerations in the world's axes: swings of up to 0.3 m at 0.3 to 1.5 Hz, and a knock that rings every 0.7 s. */
const PUSHES = {
  "": () => [0, 0, 0],
  " + translation": (t) =>
    [0, 1, 2].map((axis) =>
      [
        [0.3, 1.9],
        [0.2, 4.3],
        [0.08, 9.4],
      ].reduce((sum, [size, rate]) => sum + size * rate ** 2 * Math.sin((rate + 0.2 * axis) * t + axis), 0),
    ),
  " + tapping": (t, i) => {
    const speed = (k) => (k < 0 ? 0 : Math.exp(-k / 5) * Math.sin(1.2 * k));
    return [50, -30, 40].map((size) => size * (speed(i % 200) - speed((i % 200) - 1)));
  },
};

function intoSensor([w, x, y, z], [a, b, c]) {
  const cross = ([p, q, r]) => [z * q - y * r, x * r - z * p, y * p - x * q];
  const once = cross([a, b, c]);
  const twice = cross(once);
  return [a, b, c].map((value, axis) => value + 2 * (w * once[axis] + twice[axis]));
}

/** The trial with a push added while it moves. The push is turned into the sensor's axes by the true attitude. */
function pushed(rows, push) {
  const moving = rows.filter((row) => row[11] === 1);
  let attitude = [1, 0, 0, 0];
  const lines = rows.map((row, i) => {
    if (!isNaN(row[7])) attitude = row.slice(7, 11);
    const share = Math.max(0, Math.min(1, (row[0] - moving[0][0]) / 4, (moving.at(-1)[0] - row[0]) / 4));
    const extra = intoSensor(attitude, push(row[0], i));
    return row.map((value, column) => value + (column >= 4 && column < 7 ? share * extra[column - 4] : 0)).join();
  });
  mkdirSync("build/bench", { recursive: true });
  writeFileSync("build/bench/pushed.csv", `t,gx,gy,gz,ax,ay,az,qw,qx,qy,qz,movement\n${lines.join("\n")}\n`);
  return "build/bench/pushed.csv";
}

function fromTheField() {
  printTable(
    "Logs from the field, with no settings: RMS errors in degrees",
    ["log", "tilt", "target", "heading by the gyro", "with the compass"],
    fieldLogs().map(({ name, reference }) => {
      const { error, results } = runAgainst(name, reference, "build/bench/imu");
      const target = atMost(error, name === "xsens-old.txt" ? 5 : 4);
      return [name, error, target, results.gyro_heading_rmse_deg ?? "", results.heading_rmse_deg ?? ""];
    }),
  );
}

export function imu() {
  printTable(
    "The firmware in the emulator, ten minutes at 120 Hz",
    ["sensor", "samples", "lost", "largest error of a trigger period, %", "target"],
    ["sparkfun", "mpu6050"].map((board) => {
      const bench = new Bench(board);
      bench.run(600);
      return [
        board,
        bench.samples.length,
        String(bench.lost),
        100 * bench.triggerError,
        atMost(100 * bench.triggerError, 0.1),
      ];
    }),
  );
  if (missingData("imu")) return console.log(`\nSkipped BROAD: ${NO_DATA}`);
  fromTheField();
  const rows = Object.entries(TRIALS).flatMap(([trial, vqf]) =>
    Object.entries(PUSHES).map(([name, push]) => {
      const { results } = runLab("imu", pushed(readRows(`${DATA}/imu/broad/${trial}.csv`), push));
      const errors = ["gyro_", "accel_", "complementary_", ""].map((method) => results[`${method}tilt_rmse_deg`]);
      return [trial.slice(0, 2) + name, ...errors, errors[3] / vqf, atMost(errors[3] / vqf, 1.25)];
    }),
  );
  printTable(
    "BROAD: tilt RMSE in degrees",
    ["trial", "gyro", "accelerometer", "complementary", "Kalman", "over VQF's on the plain trial", "target"],
    rows,
  );
}
