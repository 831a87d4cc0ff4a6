import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { driftlab, missingData, NO_DATA, readRows, runLab } from "../support/cli";
import { degrees, FIELD, marinaPairs, runField, turnErrors, TURNS } from "../support/sonar-field";

test.skip(missingData("sonar/field"), NO_DATA);
const out = () => test.info().outputPath("out");

test("most of the marina's pairs agree with the DGPS, and none that is measured is far from it", () => {
  const measured = marinaPairs(out()).filter(Boolean);
  expect(measured.filter((pair) => pair.metres < 1.5 && pair.degrees < 5).length).toBeGreaterThanOrEqual(11);
  // The compass is up to 9° off in one of the frames.
  expect(measured.filter((pair) => pair.metres > 1.5 || pair.degrees > 9)).toEqual([]);
});

test("as one run, only the marina's frames that share a view are measured", () => {
  const { results, steps } = runField([`${FIELD}/aracati/frames`], out());
  expect(Math.hypot(results.fan.apex_px[0] - 776, results.fan.apex_px[1] - 854.6)).toBeLessThan(1);
  for (const { name, status } of steps) {
    if (status === "measured") expect(["1000.png", "2500.png", "3500.png", "8000.png"]).toContain(name);
  }
});

test("unrelated frames and empty water are refused", () => {
  const polar = { geometry: "polar", field_of_view: 28.8 };
  for (const [name, settings] of [["aris-unrelated"], ["didson-empty"], ["didson-empty", polar]]) {
    expect(runField([`${FIELD}/${name}`], out(), settings).refusal).toContain("could be matched");
  }
});

for (const name of Object.keys(TURNS)) {
  test(`${name} turns on the spot, and then goes ahead`, () => {
    const [turn, head] = turnErrors(name, out());
    expect(turn).toBeLessThan(0.02);
    expect(head).toBeLessThan(0.005);
  });
}

test("the Gemini's own frames turn as its wreck moves, and are said to look polar", () => {
  const polar = { geometry: "polar", field_of_view: 120 };
  const upright = runField([`${FIELD}/gemini/upright`], out(), polar);
  expect(Math.abs(degrees(upright.results.rotation_rad) + 19)).toBeLessThan(2.5);
  const turn = (steps) => degrees(steps.slice(0, 4).reduce((sum, step) => sum + Number(step.rotation), 0));
  expect(turn(runField([`${FIELD}/gemini/as-published`], out(), polar).steps)).toBeCloseTo(turn(upright.steps), -0.3);
  for (const name of ["gemini/upright", "turns/gemini-polar"]) {
    expect(runLab("sonar", `${FIELD}/${name}`).warnings.join()).toContain("look polar");
  }
});

test("the turntable's turns are followed", () => {
  expect(Math.abs(degrees(runLab("sonar", `${FIELD}/turntable/wrench`).results.rotation_rad) + 357)).toBeLessThan(8);
  expect(degrees(runLab("sonar", `${FIELD}/turntable/sachet`).results.rotation_rad)).toBeGreaterThan(305);
});

test("every variant of the XTF gives the same line", () => {
  const truth = readRows(`${FIELD}/xtf/truth.csv`);
  /** Where the strongest landmarks to starboard lie, which are the wreck's. */
  const wreck = () => {
    const across = readRows(`${out()}/landmarks.csv`).sort((a, b) => b[9] - a[9]);
    return across
      .slice(0, 9)
      .map((row) => row[7])
      .sort((a, b) => a - b)[4];
  };
  runLab("sonar", `${FIELD}/xtf/plain.xtf`, "--out", out());
  const usual = wreck();
  for (const file of readdirSync(`${FIELD}/xtf`).filter((name) => name.endsWith(".xtf"))) {
    const name = file.replace(".xtf", "");
    const { results, warnings } = runLab("sonar", `${FIELD}/xtf/${file}`, "--out", out());
    expect(results.pings, name).toBe(320);
    expect(results.duration_s, name).toBeCloseTo(32.6, 1);
    expect(Math.abs(results.navigation_m - 61.5), name).toBeLessThan(1);
    expect((results.metres_per_pixel_across * results.width) / 2, name).toBeCloseTo(
      name === "ground-range" ? 72.9 : 75,
      1,
    );
    expect(/heading is/.test(warnings.join()), name).toBe(name === "biased-compass");
    expect(/first echo/.test(warnings.join()), name).toBe(/altitude-(missing|wrong)/.test(name));
    if (name !== "port-only") expect(Math.abs(wreck() - usual), name).toBeLessThan(8);
    const [, x, y, theta] = readRows(`${out()}/navigation.csv`)[160];
    if (name !== "speed-only") expect(Math.hypot(x - truth[160][2], y - truth[160][3]), name).toBeLessThan(0.2);
    if (name !== "biased-compass")
      expect(Math.cos(theta - ((90 - truth[160][4]) * Math.PI) / 180), name).toBeCloseTo(1, 4);
  }
  expect(readFileSync(`${out()}/mosaic.tif`).length).toBeGreaterThan(1000);
});

test("the makers' own files give their frames or pings, or say why not", () => {
  const results = (name) => runLab("sonar", `${FIELD}/raw/${name}`).results;
  const aris = results("sample.aris");
  expect(aris).toMatchObject({ source: "aris", frames: 6 });
  expect(aris.fan.near_px * aris.metres_per_pixel_along).toBeCloseTo(3.3, 2);
  expect(aris.fan.far_px * aris.metres_per_pixel_along).toBeCloseTo(23.4, 2);
  const oculus = results("oculus-three-pings.raw");
  expect(oculus).toMatchObject({ frames: 3, width: 256, height: 703 });
  expect(oculus.distance_m).toBeLessThan(0.01);
  expect(results("lowrance-tank.sl3")).toMatchObject({ pings: 113, duration_s: expect.closeTo(43.7, 1) });
  for (const [name, words] of [
    ["lowrance-three-pings.sl2", /Lowrance.* 3 whole pings/],
    ["lowrance-downscan.sl2", /Lowrance.* 240 pings of downward beams/],
    ["humminbird", /Humminbird.* 150 pings from 2 downward beams/],
  ]) {
    expect(driftlab("run", "sonar", `${FIELD}/raw/${name}`).stderr).toMatch(words);
  }
});
