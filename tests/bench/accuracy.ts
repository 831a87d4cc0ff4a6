import { asFlags, DATA, missingData, NO_DATA } from "../support/cli";
import { atMost, mean, median, printTable, range, runAll } from "./report";

const PRESETS = ["steady", "noise-jump", "noise-leap", "drift-offset", "drift-scale", "sensor-jump"];
const SUMS = ["forward_variance", "turn_variance", "slip_variance", "range_deviation"];

const overSeeds = (preset, settings = {}) =>
  runAll(range(20).map((seed) => ["--preset", preset, "--seed", seed, ...asFlags(settings)]));
const medianOf = (runs, key = "rmse_m") => median(runs.map((run) => run[key]));

export async function presets() {
  const [main, small, parts, spreads] = [[], [], [], []];
  for (const preset of PRESETS) {
    const runs = await overSeeds(preset);
    const oracle = medianOf(runs, "oracle_rmse_m");
    const ratio = medianOf(runs) / oracle;
    main.push([
      preset,
      medianOf(runs, "static_rmse_m"),
      medianOf(runs),
      oracle,
      ratio,
      atMost(ratio, preset === "steady" ? 1.05 : 1.25),
    ]);

    const spread = (key) => {
      const ratios = runs.map((run) => run.learned[key] / run.true[key]);
      return `${median(ratios).toFixed(2)} (${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)})`;
    };
    spreads.push([preset, ...SUMS.map(spread)]);

    const cramped = await overSeeds(preset, { initial_scale: 0.05 });
    const worst = Math.max(...cramped.map((run) => run.rmse_m / run.oracle_rmse_m));
    small.push([preset, medianOf(cramped, "static_rmse_m"), medianOf(cramped), medianOf(cramped) / oracle, worst]);

    const plain = await overSeeds(preset, { stretch: "none" });
    const paper = await overSeeds(preset, { variant: "paper" });
    const inflated = await overSeeds(preset, { learning: "off", stretch: "all" });
    parts.push([preset, medianOf(paper), medianOf(plain), medianOf(inflated), medianOf(plain, "oracle_rmse_m")]);
  }
  printTable(
    "Presets: RMSE in m over steps 60–200, median of seeds 1–20",
    ["preset", "static", "adaptive", "oracle", "adaptive / oracle", "target"],
    main,
  );
  printTable(
    "The same with starting variances 20 times too small",
    ["preset", "static", "adaptive", "adaptive / oracle", "that ratio on the worst seed"],
    small,
  );
  printTable(
    "The same with parts of the learner taken away",
    ["preset", "variant=paper", "learning, no inflation", "inflation, no learning", "oracle, no inflation"],
    parts,
  );
  printTable("Learned over true at step 200, default settings: median (range)", ["preset", ...SUMS], spreads);
}

export async function variances() {
  const runs = await overSeeds("free", { learning: "batch" });
  const dominant = ["forward_per_speed", "turn_per_speed", "turn_per_turn"];
  const rows = Object.keys(runs[0].true)
    .filter((key) => /^(forward|turn|slip)_(per|constant)/.test(key))
    .map((key) => {
      const errors = runs.map((run) => 100 * Math.abs(run.learned[key] / run.true[key] - 1));
      const worst = Math.max(...errors);
      return [
        key,
        runs[0].true[key],
        median(runs.map((run) => run.learned[key])),
        median(errors),
        worst,
        dominant.includes(key) ? atMost(worst, 25) : "",
      ];
    });
  printTable(
    "Batch learning on the free preset, seeds 1–20",
    ["variance", "true", "learned, median", "median error, %", "worst error, %", "target"],
    rows,
  );
}

export async function recordings() {
  if (missingData("plaza2") || missingData("mrclam6")) return console.log(`\nSkipped the real logs: ${NO_DATA}`);
  const logs = [[`${DATA}/plaza2`], ...range(5).map((robot) => [`${DATA}/mrclam6`, "--set", `robot=${robot}`])];
  const seeds = range(3);
  const overLogs = async (settings) => {
    const runs = await runAll(
      logs.flatMap((log) => seeds.map((seed) => [...log, "--seed", seed, ...asFlags(settings)])),
    );
    return (key) =>
      logs.map((_, i) => mean(runs.slice(i * seeds.length, (i + 1) * seeds.length).map((run) => run[key])));
  };
  const row = (name, [plaza, ...robots], limits) => [
    name,
    plaza,
    ...robots,
    mean(robots),
    limits ? `Plaza ${atMost(plaza, limits[0])}; MRCLAM ${atMost(mean(robots), limits[1])}` : "",
  ];
  const online = await overLogs({});
  const batch = await overLogs({ learning: "batch" });
  printTable(
    "Real logs: RMSE in m, mean of seeds 1–3",
    ["", "Plaza 2", ...range(5).map((robot) => `MRCLAM 6, robot ${robot}`), "MRCLAM mean", "targets"],
    [
      row("dead reckoning", online("dead_reckoning_rmse_m")),
      row("static", online("static_rmse_m")),
      row("EKF", online("ekf_rmse_m")),
      row("online, variant=paper", (await overLogs({ variant: "paper" }))("rmse_m")),
      row("online, noise alone", (await overLogs({ variant: "noise" }))("rmse_m")),
      row("online, calibration alone", (await overLogs({ variant: "calibration" }))("rmse_m")),
      row("online", online("rmse_m"), [0.7, 0.18]),
      row("batch", batch("rmse_m"), [0.45, 0.14]),
      row("batch, smoothed path", batch("smoothed_rmse_m"), [0.15, 0.04]),
      row(
        "online: % inside the ellipse",
        online("coverage").map((share) => 100 * share),
      ),
    ],
  );
}
