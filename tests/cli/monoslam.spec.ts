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

test("Davison's desk is tracked from its target, and refused without a calibration", () => {
  test.skip(missingData("davison-desk"), NO_DATA);
  const out = test.info().outputPath();
  const { results } = runLab("monoslam", `${DATA}/davison-desk`, "--preset", "davison-desk", "--out", out);
  expect([results.tracked_frames, results.target_frames_checked]).toEqual([400, 400]);
  expect(results.target_error_max_px).toBeLessThan(2);
  // In the first image the target's 0.21 m span 60 px, at a focal length of 195.
  expect(readRows(`${out}/estimate.tum`)[0][3]).toBeCloseTo((-0.21 * 195) / 60, 1);
  expect(driftlab("run", "monoslam", `${DATA}/davison-desk`).stderr).toContain("no calibration");
});
