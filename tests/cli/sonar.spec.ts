import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { DATA, missingData, NO_DATA, readRows, runLab } from "../support/cli";
import { cutFrames, waterfallOf } from "../support/cut-frames";

const SONAR = `${DATA}/sonar`;
test.skip(missingData("sonar"), NO_DATA);

test("the real video frames scroll 1562 rows", () => {
  const { results, warnings } = runLab("sonar", `${SONAR}/video-frames`, "--set", "metres_per_pixel=0.1");
  expect(warnings).toEqual([]);
  expect(Math.abs(results.distance_m - 156.2)).toBeLessThan(0.2);
  expect(Math.abs(results.phase_distance_px - 1562)).toBeLessThan(2);
});

test("a cut-off JPEG among them is named and bridged, and the manual's reference is read", () => {
  const folder = test.info().outputPath("frames");
  for (const i of [8, 9, 11, 12]) cpSync(`${SONAR}/video-frames/frame${i}.jpg`, `${folder}/frame${i}.jpg`);
  writeFileSync(`${folder}/frame10.jpg`, readFileSync(`${SONAR}/video-frames/frame10.jpg`).subarray(0, 60000));
  writeFileSync(`${folder}/dvl.csv`, /```csv\n(.*?)```/s.exec(readFileSync("docs/sonar-files.md", "utf8"))[1]);
  const { results, warnings } = runLab("sonar", folder, "--set", "frame_interval=0.75");
  expect(warnings.join()).toContain("frame10.jpg (the file is cut off)");
  expect(results).toMatchObject({ bridged_steps: 2, guessed_steps: 0 });
  expect(results.reference_m).toBeCloseTo(4.52, 1);
});

for (const name of ["scotsman-iver2", "Demowreck"]) {
  test(`frames cut from ${name} under speckle, stripes and a clock give each step`, () => {
    const [folder, out] = ["frames", "out"].map((part) => test.info().outputPath(part));
    const offsets = cutFrames(waterfallOf(`${SONAR}/${name}.xtf`, 1024), folder, { height: 200, step: 45, seed: 11 });
    expect(runLab("sonar", folder, "--out", out).results.distance_px / offsets.at(-1)).toBeCloseTo(1, 2);
    readRows(`${out}/track.csv`).forEach(([, , y], i) => expect(Math.abs(y - offsets[i])).toBeLessThan(1.5));
  });
}

test("both XTF files give their known pings and track", () => {
  const out = test.info().outputPath();
  const scotsman = runLab("sonar", `${SONAR}/scotsman-iver2.xtf`, "--out", out).results;
  expect(scotsman).toMatchObject({ pings: 461, skipped_packets: 0 });
  expect(scotsman.navigation_m).toBeCloseTo(55.7, 1);
  const [east, north] = readRows(`${SONAR}/scotsman-iver2.nav.csv`).at(-1).slice(4);
  const [, x, y] = readRows(`${out}/navigation.csv`).at(-1);
  expect(Math.hypot(x - east, y - north)).toBeLessThan(0.2);
  const { features } = JSON.parse(readFileSync(`${out}/landmarks.geojson`, "utf8"));
  expect(features).toHaveLength(scotsman.landmarks);
  for (const { geometry } of features) {
    expect(Math.hypot(geometry.coordinates[0] + 68.8281, geometry.coordinates[1] - 48.4457)).toBeLessThan(0.0008);
  }

  const { results, warnings } = runLab("sonar", `${SONAR}/Demowreck.xtf`, `${SONAR}/Demowreck.nav.csv`);
  expect(results).toMatchObject({ pings: 1033, skipped_by_type: { 2: 1032, 3: 2637 } });
  for (const key of ["navigation_m", "reference_m"]) expect(results[key]).toBeCloseTo(195.39, 1);
  expect(warnings[0]).toContain("proves little");
});
