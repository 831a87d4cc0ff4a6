import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { DATA, driftlab, missingData, NO_DATA, readRows, runLab } from "../support/cli";

const EUROC = `${DATA}/euroc-mh01/mav0`;

/** A copy without the truth, whose tables pass through `edit`. */
function eurocCopy(edit = (_, lines) => lines) {
  const folder = test.info().outputPath("mav0");
  for (const sensor of ["cam0", "imu0"]) {
    mkdirSync(`${folder}/${sensor}`, { recursive: true });
    cpSync(`${EUROC}/${sensor}/sensor.yaml`, `${folder}/${sensor}/sensor.yaml`);
    writeFileSync(
      `${folder}/${sensor}/data.csv`,
      edit(sensor, readFileSync(`${EUROC}/${sensor}/data.csv`, "utf8").split("\n")).join("\n"),
    );
  }
  return [folder, `${EUROC}/cam0/data`];
}

test("EuRoC without its truth gives the true distances, from a start in fast motion", () => {
  test.skip(missingData("euroc-mh01"), NO_DATA);
  const out = test.info().outputPath("out");
  const { results } = runLab(
    "monoslam",
    ...eurocCopy(),
    "--set",
    "first_frame=47",
    "--set",
    "motion=imu",
    "--out",
    out,
  );
  expect(results.gyro_bias[2]).toBeCloseTo(0.079, 2);
  const estimates = readRows(`${out}/estimate.tum`);
  expect(estimates).toHaveLength(353);
  // Distances between poses need no alignment, and so none of the product's own scoring.
  const truth = readRows(`${EUROC}/state_groundtruth_estimate0/data.csv`);
  const truthAt = ([t]) => truth.find(([ns]) => ns / 1e9 > t - 0.002);
  const apart = (a, b) => Math.hypot(a[1] - b[1], a[2] - b[2], a[3] - b[3]);
  for (let i = 0; i + 23 < estimates.length; i += 10) {
    const [a, b] = [estimates[i], estimates[i + 23]];
    expect(Math.abs(apart(a, b) - apart(truthAt(a), truthAt(b)))).toBeLessThan(0.04);
  }
});

test("gaps in EuRoC's stamps are named and bridged, and disorder is refused", () => {
  test.skip(missingData("euroc-mh01"), NO_DATA);
  const holed = eurocCopy((sensor, lines) => (sensor === "imu0" ? lines.toSpliced(1500, 40) : lines.toSpliced(220, 6)));
  const { results, warnings } = runLab("monoslam", ...holed, "--set", "motion=imu");
  expect(warnings.filter((warning) => warning.includes("1 gap"))).toHaveLength(2);
  expect(results.tracked_frames).toBeGreaterThan(380);
  const { status, stderr } = driftlab(
    "run",
    "monoslam",
    ...eurocCopy((_, lines) => lines.toSpliced(9, 2, lines[10], lines[9])),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/data\.csv, line 11: .* is earlier than/)]);
});

test("Davison's desk is tracked from its target", () => {
  test.skip(missingData("davison-desk"), NO_DATA);
  const out = test.info().outputPath();
  const { results } = runLab("monoslam", `${DATA}/davison-desk`, "--preset", "davison-desk", "--out", out);
  expect([results.tracked_frames, results.target_frames_checked]).toEqual([400, 400]);
  expect(results.target_error_max_px).toBeLessThan(2);
  // In the first image the target's 0.21 m span 60 px, at a focal length of 195.
  expect(readRows(`${out}/estimate.tum`)[0][3]).toBeCloseTo((-0.21 * 195) / 60, 1);
});

test("a car's bend is followed, and the plain form says where it is lost", () => {
  test.skip(missingData("logs/kitti-bend"), NO_DATA);
  const run = (search) => runLab("monoslam", `${DATA}/logs/kitti-bend/half-size`, "--set", `search=${search}`).results;
  const results = run("auto");
  expect(results.tracked_frames).toBe(51);
  expect(results.orientation_error_max_deg).toBeLessThan(3);
  expect(results.scaled_rmse_m).toBeLessThan(0.02 * 52);
  expect(run("ellipses").orientation_error_max_deg).toBeLessThan(6);
  const guessed = runLab("monoslam", `${DATA}/logs/kitti-bend/half-size/frames`, "--set", "frame_rate=10").results;
  expect(Math.abs(parseFloat(guessed.calibration) - 359.4)).toBeLessThan(2 * guessed.focal_deviation_px);
});

test("quick turns on the spot are followed, from no target", () => {
  test.skip(missingData("logs/tum-fr1-rpy"), NO_DATA);
  const { results } = runLab("monoslam", `${DATA}/logs/tum-fr1-rpy`);
  expect(results).toMatchObject({ from_target: false, tracked_frames: 450 });
  expect(results.orientation_error_max_deg).toBeLessThan(5);
});

test("EuRoC's mount and a shift of its clock are found from the turns", () => {
  test.skip(missingData("euroc-mh01"), NO_DATA);
  const late = (line) => line.replace(/^\d+/, (stamp) => BigInt(stamp) + 80_000_000n);
  const files = eurocCopy((sensor, lines) => (sensor === "imu0" ? lines.map(late) : lines));
  const yaml = `${files[0]}/cam0/sensor.yaml`;
  writeFileSync(yaml, readFileSync(yaml, "utf8").replace("T_BS", "unused"));
  const { results } = runLab("monoslam", ...files, `${EUROC}/state_groundtruth_estimate0`, "--set", "motion=imu");
  expect(Math.abs(results.time_offset_s - 0.08)).toBeLessThan(0.003);
  // The published T_BS, as angles.
  const [roll, pitch, yaw] = results.mount.split(",").map(Number);
  expect(Math.hypot(roll - 0.22, pitch - 1.48, yaw - 89.15)).toBeLessThan(1.5);
  expect(results.rmse_m).toBeLessThan(0.06);
});
