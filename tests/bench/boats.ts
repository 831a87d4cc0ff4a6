import { asFlags } from "../support/cli";
import { measure, withPage } from "./harness";
import { atLeast, atMost, median, printTable, range, runAll } from "./report";

const dock = (settings) =>
  runAll(
    settings.map(({ seed = 1, ...rest }) => ["--seed", seed, ...asFlags(rest)]),
    "docking",
  );
const interval = (run, key, digits = 1) =>
  run[`${key}_interval`]
    ? `${run[key].toFixed(digits)} ± ${(run[`${key}_interval`][1] - run[key]).toFixed(digits)}`
    : "";

export async function docking() {
  const names = ["PID + rejection", "PID", "SARSA + rejection", "SARSA"];
  const runs = await dock(
    names.map((name) => ({
      trials: 100,
      controller: name.startsWith("PID") ? "pid" : "sarsa",
      rejection: name.includes("+"),
    })),
  );
  printTable(
    "`river`, seeds 1–100, from pixels, with 95% intervals",
    ["controller", "docked, %", "median s", "mean s", "pixel error, RMS", "target"],
    runs.map((run, i) => [
      names[i],
      String(Math.round(100 * run.success_rate)),
      run.median_time_s,
      interval(run, "mean_time_s", 2),
      interval(run, "pixel_error_px"),
      i === 0 ? `${atLeast(100 * run.success_rate, 95)}; ${atMost(run.median_time_s, 7)}` : "",
    ]),
  );

  const rows = [];
  for (const [name, settings] of Object.entries({
    "diagonal table, untrained": { episodes: 0, keep_learning: "off" },
    "diagonal table, frozen after training": { keep_learning: "off" },
    "the paper's state and actions": { lead: 0, full_action: 1 },
    "diagonal table, guided": {},
    "diagonal table, not guided": { guided: "off" },
    "flat table, guided": { diagonal: "off" },
    "flat table, not guided": { diagonal: "off", guided: "off" },
    PID: { controller: "pid" },
  })) {
    const learners = await dock(
      range(6).map((i) => ({ controller: "sarsa", vision: "ideal", trials: 50, ...settings, seed: 100 * i })),
    );
    const middle = (key) => (key in learners[0] ? median(learners.map((run) => run[key])) : "");
    rows.push([
      name,
      middle("training_pixel_error_px"),
      middle("pixel_error_px"),
      100 * middle("success_rate"),
      middle("median_time_s"),
    ]);
  }
  printTable(
    "Learning on `river` with rejection and ideal vision: medians of 6 learners, each with 300 episodes and 50 trials",
    ["start", "pixel error in training", "pixel error after it", "docked, %", "median s"],
    rows,
  );

  const controllers = {
    PID: {},
    "SARSA, learning": { controller: "sarsa" },
    "SARSA, frozen": { controller: "sarsa", keep_learning: "off" },
  };
  const changed = [];
  for (const change of ["fouled", "rough", "heavy"]) {
    const each = await dock(
      Object.values(controllers).map((settings) => ({ vision: "ideal", trials: 400, change, ...settings })),
    );
    changed.push([
      change,
      ...each.map((run) => `${interval(run, "pixel_error_last_px")} (${Math.round(100 * run.success_rate)}%)`),
    ]);
  }
  printTable(
    "After a change at trial 100: the pixel error of trials 301–400, and the share of all that docked",
    ["change", ...Object.keys(controllers)],
    changed,
  );

  const delays = [0.05, 0.25, 0.5, 1];
  const late = await dock(delays.map((delay) => ({ trials: 30, delay })));
  printTable(
    "The vision delay, seeds 1–30, from pixels",
    ["delay, s", "docked, %", "median s"],
    late.map((run, i) => [String(delays[i]), 100 * run.success_rate, run.median_time_s]),
  );
}

/** Each controller gets 25 settings of its two gains, on seas of their own. */
export async function dockingTuning() {
  const rows = [];
  for (const [controller, first, firsts, second, seconds] of [
    ["pid", "kp", [4, 6, 8, 12, 16], "kd", [0.4, 0.8, 1.6, 2.6, 4]],
    ["sarsa", "full_action", [1, 2, 3, 5, 8], "lead", [0, 0.1, 0.2, 0.3, 0.5]],
  ]) {
    const grid = firsts.flatMap((a) => seconds.map((b) => ({ [first]: a, [second]: b })));
    const runs = await dock(grid.map((gains) => ({ seed: 50, vision: "ideal", trials: 60, controller, ...gains })));
    const errors = runs.map((run) => (run.success_rate === 1 ? run.pixel_error_px : Infinity));
    rows.push([controller, JSON.stringify(grid[errors.indexOf(Math.min(...errors))]), Math.min(...errors)]);
  }
  printTable("The steadiest gains that dock every time", ["controller", "gains", "pixel error"], rows);
}

export async function boom() {
  const rows = [];
  for (const [preset, seeds] of Object.entries({ spill: 20, mishaps: 6 })) {
    const runs = await runAll(
      range(seeds).map((seed) => ["--preset", preset, "--seed", seed]),
      "boom",
    );
    const of = (key) => runs.map((run) => run[key] ?? Infinity);
    const good = of("contained_fraction").filter((share) => share >= 0.95).length;
    const sum = (key) => String(of(key).reduce((a, b) => a + b));
    rows.push([
      preset,
      `${good} of ${seeds}`,
      100 * Math.min(...of("contained_fraction")),
      median(of("time_to_close_s")),
      sum("failed_dockings"),
      sum("collisions"),
      median(of("slick_rmse_m")),
      preset === "spill" ? atLeast(good, 19) : "",
    ]);
  }
  printTable(
    "Six boats, from pixels; the oil is counted two minutes after closing",
    [
      "preset",
      "closed with 95% inside",
      "least inside, %",
      "median s to close",
      "failed dockings",
      "collisions",
      "the slick's RMSE, m",
      "target",
    ],
    rows,
  );
}

export async function boatsSpeed() {
  const { seconds } = await measure("docking", "--set", "trials=20");
  const rows = [["twenty docking trials, native, s", seconds, atMost(seconds, 40)]];
  await withPage(async (page, origin) => {
    await page.goto(`${origin}/site/#/models`);
    await page.waitForSelector("body[data-state=finished]");
    for (const [lab, key] of [
      ["docking", "time_s"],
      ["boom", "duration_s"],
    ]) {
      const start = performance.now();
      const { results } = await page.evaluate((lab) => window.driftlab.run({ lab }), lab);
      const pace = results[key] / ((performance.now() - start) / 1000);
      rows.push([`\`${lab}\` in WebAssembly with its start, times real time`, pace, atLeast(pace, 1)]);
    }
  });
  printTable("Speed", ["measure", "value", "target"], rows);
}
