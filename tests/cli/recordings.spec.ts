import { expect, test } from "@playwright/test";
import { asFlags, DATA, filesIn, missingData, NO_DATA, readRows, rmse, runAdaptive } from "../support/cli";

/** Runs on real files, and scores estimate.csv against the truth's own file. */
function localise(paths, truthFile, settings) {
  const out = test.info().outputPath();
  const { results } = runAdaptive(...paths, ...asFlags(settings), "--out", out);
  const [estimates, truth] = [readRows(`${out}/estimate.csv`), readRows(truthFile)];
  expect(Math.max(...estimates.slice(1).map(([t], i) => t - estimates[i][0]))).toBeLessThanOrEqual(1);
  return { results, estimates, truth, error: rmse(estimates, truth) };
}

test.describe("Plaza", () => {
  test.skip(missingData("plaza2"), NO_DATA);
  const truthFile = `${DATA}/plaza2/Plaza2_GT.csv`;

  for (const [learning, limit] of [
    ["online", 0.7],
    ["batch", 0.45],
  ]) {
    test(`${learning} learning is within ${limit} m and finds that ranges read long`, () => {
      const { results, error } = localise([`${DATA}/plaza2`], truthFile, { learning });
      expect(error).toBeLessThan(limit);
      expect(results.rmse_m).toBeCloseTo(error, 1);
      expect(results.learned.range_scale).toBeCloseTo(1.07, 2);
      expect(results.dead_reckoning_rmse_m).toBeCloseTo(31.6, 0);
    });
  }

  test("finds the robot with no ground truth, and from a start that faces the wrong way", () => {
    const files = filesIn("plaza2").filter((file) => file !== truthFile);
    for (const start of ["auto", "-34.2,45.3,-2.02"]) {
      const { results, estimates, truth } = localise(files, truthFile, { start });
      expect(results.rmse_m).toBeUndefined();
      expect(
        rmse(
          estimates.filter(([t]) => t > truth[0][0] + 60),
          truth,
        ),
      ).toBeLessThan(0.7);
    }
  });
});

test.describe("MRCLAM", () => {
  test.skip(missingData("mrclam6"), NO_DATA);

  for (const [learning, limit] of [
    ["online", 0.18],
    ["batch", 0.14],
  ]) {
    test(`${learning} learning is within ${limit} m over five robots, and finds the delay and the camera's bend`, () => {
      let mean = 0;
      for (const robot of [1, 2, 3, 4, 5]) {
        const truthFile = `${DATA}/mrclam6/Robot${robot}_Groundtruth.dat`;
        const { results, error } = localise([`${DATA}/mrclam6`], truthFile, { learning, robot });
        mean += Math.max(error, results.rmse_m) / 5;
        expect(Math.abs(results.learned.delay - 0.24)).toBeLessThan(0.12);
        expect(Math.abs(results.learned.range_bend + 0.47)).toBeLessThan(0.1);
      }
      expect(mean).toBeLessThan(limit);
    });
  }
});
