import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { driftlab, readRows, rmse, runAdaptive } from "../support/cli";

test("list names the labs and their presets", () => {
  expect(driftlab("list").stdout).toMatch(/^adaptive .*\n.*noise-jump/);
});

test("run prints one JSON object, and a seed repeats it exactly", () => {
  const args = ["--preset", "noise-jump", "--set", "particles=300", "--set", "recovery=off", "--seed"];
  const report = runAdaptive(...args, 3);
  expect(Object.keys(report)).toEqual(["lab", "preset", "seed", "parameters", "results", "warnings"]);
  expect(report).toMatchObject({ lab: "adaptive", preset: "noise-jump", seed: 3, warnings: [] });
  expect(report.parameters).toMatchObject({ particles: 300, recovery: false, jump_variance: 0.5, learning: "online" });
  expect(runAdaptive(...args, 3)).toEqual(report);
  expect(runAdaptive(...args, 4).results.rmse_m).not.toBe(report.results.rmse_m);
});

test("a simulation's tables have a row a step, and bear out its results", () => {
  const out = test.info().outputPath("new/folder");
  const { results } = runAdaptive("--out", out);
  const keys = { estimate: "rmse_m", smoothed: "smoothed_rmse_m", static: "static_rmse_m", oracle: "oracle_rmse_m" };
  for (const [name, key] of Object.entries(keys)) {
    expect(readFileSync(`${out}/${name}.csv`, "utf8")).toMatch(/^t,x,y,theta\n1,/);
    const rows = readRows(`${out}/${name}.csv`);
    expect(rows).toHaveLength(200);
    expect(rmse(rows.slice(59), readRows(`${out}/truth.csv`))).toBeCloseTo(results[key], 5);
  }
});

test("bad input exits with 2 and one message", () => {
  const broken = test.info().outputPath("broken.csv");
  writeFileSync(broken, "type,t,id,x,y\nlandmark,,1,0,0\nlandmark,,2,five,0\n");
  const cases = [
    [["run", "adaptive", broken], /broken\.csv, line 3: x \(column 4\) is "five".*delete the line/],
    [["run", "adaptive", "no-such-folder"], /no-such-folder: there is no such file/],
    [["run", "adaptive", "--set", "particles=0"], /particles: 0 is out of range\. Use a whole number from 20/],
    [["run", "adaptive", "--set", "particles"], /KEY=VALUE/],
    [["run", "adaptive", "--seed", "x"], /seed: "x" is not a number/],
    [["run", "adaptive", "--out", `${broken}/out`], /cannot be made/],
    [["run", "adaptive", "--fast"], /--fast/],
    [["run", "slam"], /no such lab/],
    [[], /--help/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = driftlab(...args);
    expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toMatch(message);
  }
});

test("results never overwrite an input", () => {
  const out = test.info().outputPath();
  runAdaptive("--set", "steps=20", "--out", out);
  const log = readFileSync(`${out}/log.csv`, "utf8");
  writeFileSync(`${out}/estimate.csv`, log);
  expect(driftlab("run", "adaptive", `${out}/estimate.csv`, "--out", out).stderr).toMatch(/would overwrite/);
  expect(readFileSync(`${out}/estimate.csv`, "utf8")).toBe(log);
});

test("the log in the manual runs as printed", () => {
  const path = test.info().outputPath("example.csv");
  writeFileSync(path, /```csv\n(.*?)```/s.exec(readFileSync("docs/formats.md", "utf8"))[1]);
  const { results, warnings } = runAdaptive(path);
  expect(warnings).toEqual([]);
  expect(results.rmse_m).toBeLessThan(0.3);
});
