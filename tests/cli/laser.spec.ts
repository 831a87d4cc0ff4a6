import { copyFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { DATA, driftlab, missingData, NO_DATA, readRows, runLab } from "../support/cli";

const FILES = `${DATA}/laser`;

test("the Intel log is mapped, and then localised from nowhere by its raw odometry", () => {
  test.skip(missingData("laser"), NO_DATA);
  const out = test.info().outputPath();
  const mapped = runLab("laser", `${FILES}/intel-corrected.log`, "--out", out);
  expect(mapped.warnings).toEqual([]);
  expect(mapped.results).not.toHaveProperty("loops");
  const { results, warnings } = runLab(
    "laser",
    `${FILES}/intel-rawodom-joined.log`,
    `${out}/map.yaml`,
    "--set",
    "start=global",
    "--out",
    out,
  );
  // Its wheels are off, and nothing else is.
  expect(warnings.filter((warning) => !/^The robot (drives|turns)|veers|^The laser is \d+ cm/.test(warning))).toEqual(
    [],
  );
  const [estimates, reference] = [`${out}/estimate.csv`, `${FILES}/intel-reference-poses.csv`].map(readRows);
  expect(estimates.map(([t]) => t)).toEqual(reference.map(([t]) => t));
  const squares = estimates.map(([, x, y], i) => (x - reference[i][1]) ** 2 + (y - reference[i][2]) ** 2).slice(20);
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length)).toBeLessThan(0.06);
  // Against the reference, the long steps of the raw odometry show 0.96 and 0.06 rad/m.
  expect(results.bias.distance_scale).toBeCloseTo(0.96, 2);
  expect(results.bias.veer_rad_per_m).toBeCloseTo(0.06, 2);
  expect(results.amcl.tuned.rmse_m).toBeLessThan(0.09);

  const corrected = runLab("laser", `${FILES}/intel-corrected.log`, `${out}/map.yaml`);
  expect(corrected.warnings).toEqual([expect.stringContaining("SLAM has probably corrected it")]);
});

test("real maps open, and one without its image is explained", () => {
  test.skip(missingData("laser"), NO_DATA);
  for (const map of ["willow-2010-02-18-0.10", "basement_fixed.map"])
    expect(runLab("laser", `${FILES}/${map}.yaml`, "--set", "scans=100").results.rmse_m).toBeLessThan(0.15);
  const alone = test.info().outputPath("alone.yaml");
  copyFileSync(`${FILES}/basement_fixed.map.yaml`, alone);
  const { status, stderr } = driftlab("run", "laser", alone);
  expect([status, stderr]).toEqual([2, expect.stringContaining('"basement_fixed.png", is missing')]);
});

test("the track is kept past Wean Hall's door, which is open in the map and shut in the log", () => {
  test.skip(missingData("logs"), NO_DATA);
  const files = ["robotdata5.log", "wean.yaml", "reference.csv"].map((name) => `${DATA}/logs/wean/${name}`);
  for (const seed of [1, 2]) expect(runLab("laser", ...files, "--seed", seed).results.rmse_m).toBeLessThan(0.3);
  expect(runLab("laser", ...files, "--set", "learning=batch").results.converged).toBe(true);
});

test("Edmonton's no-returns, a band near 51 m, cut no rays through its walls", () => {
  test.skip(missingData("logs"), NO_DATA);
  const { results } = runLab("laser", `${DATA}/logs/no-return-51m/edmonton-150.log`);
  expect(results.free_area_m2 / 1545).toBeCloseTo(1, 1);
});
