import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { asFlags, DATA, missingData, NO_DATA, runAdaptive, runLab } from "../support/cli";
import {
  argumentsOf,
  AS_VICTORIAS_REFERENCE,
  LOGS,
  mapError,
  scoreFiles,
  STRANGE_LOGS,
  TRUE_MRCLAM_MAP,
  withoutMap,
} from "../support/strange-logs";

test.skip(missingData("logs"), NO_DATA);

function localise(name, settings = {}) {
  const [log, out] = [STRANGE_LOGS[name], test.info().outputPath()];
  const run = runAdaptive(...argumentsOf(log, out, settings));
  return { ...run, ...scoreFiles(out, `${LOGS}/${log.truth}`), report: readFileSync(`${out}/report.txt`, "utf8") };
}

for (const name of Object.keys(STRANGE_LOGS)) {
  test(`learning does no harm on ${name}, with or without a start`, () => {
    for (const settings of [{}, { start: "global" }])
      expect(localise(name, settings).error).toBeLessThan(
        1.25 * localise(name, { ...settings, learning: "off" }).error,
      );
  });
}

test("in the Woods the laser is found ahead of the axle, and the ellipse is honest", () => {
  const { results, error, coverage, claimed } = localise("Woods");
  expect(Math.abs(results.sensor_x_m - 0.219)).toBeLessThan(0.015);
  expect(error).toBeLessThan(0.04);
  expect(coverage).toBeGreaterThan(0.85);
  expect(claimed).toBeLessThan(3 * error);
});

test("the report names MRCLAM 9's short turns, and MRCLAM 1's swapped landmarks", () => {
  expect(localise("MRCLAM 9").report).toMatch(/turns are 0\.(6[5-9]|7[0-2]) of those commanded/);
  const { warnings, error } = localise("MRCLAM 1");
  expect(warnings).toContainEqual(expect.stringContaining("Landmarks 11 and 17 are swapped"));
  expect(error).toBeLessThan(0.15);
});

test("Lego's sightings are associated as its named log has them", () => {
  const named = runAdaptive(
    ...argumentsOf({ ...STRANGE_LOGS.Lego, files: ["lego/log-named.csv"] }, test.info().outputPath()),
  );
  expect(localise("Lego").results.miss_m).toBeCloseTo(named.results.miss_m, 2);
});

test("graphs open as they are published", () => {
  expect(runAdaptive(`${LOGS}/goats14/published/factor_graph.pyfg`).results.rmse_m).toBeLessThan(7);
  expect(runAdaptive(`${LOGS}/tiers/published/tiers.pyfg`).results.rmse_m).toBeLessThan(0.3);
});

test("Victoria Park's map is the reference's under the reference's model, and near it when the model is learned", () => {
  const [park, out] = [`${LOGS}/victoria-park`, test.info().outputPath()];
  runAdaptive(`${park}/log.csv`, ...asFlags(AS_VICTORIAS_REFERENCE), "--out", out);
  expect(mapError(out, `${park}/reference-landmarks.csv`)).toBeLessThan(1);
  runAdaptive(`${park}/published/victoria_park.txt`, "--set", "step_time=0.214", "--out", out);
  expect(mapError(out, `${park}/reference-landmarks.csv`)).toBeLessThan(5);
});

test("the robots of MRCLAM 6 learn its map to 0.15 m on average", () => {
  test.skip(missingData("mrclam6"), NO_DATA);
  const out = test.info().outputPath();
  const errors = [1, 2, 3, 4, 5].map((robot) => {
    runAdaptive(...withoutMap(robot), "--out", out);
    return mapError(out, TRUE_MRCLAM_MAP);
  });
  expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.15);
  expect(Math.max(...errors)).toBeLessThan(0.2);
});

test("the laser lab's ellipse is honest on the Intel log", () => {
  test.skip(missingData("laser"), NO_DATA);
  const [intel, out] = [`${DATA}/laser/intel`, test.info().outputPath()];
  runLab("laser", `${intel}-corrected.log`, "--out", out);
  runLab("laser", `${intel}-rawodom-joined.log`, `${out}/map.yaml`, "--out", out);
  const { error, coverage, claimed } = scoreFiles(out, `${intel}-reference-poses.csv`);
  expect(coverage).toBeGreaterThan(0.85);
  expect(claimed).toBeLessThan(3 * error);
});
