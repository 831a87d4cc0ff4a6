import { existsSync } from "node:fs";
import { asFlags, DATA, missingData, NO_DATA, runLab } from "../support/cli";
import { browserLines, measure, nativeLines } from "./harness";
import { atLeast, atMost, mean, median, printTable, range, runAll } from "./report";

const ALPHAS = ["alpha1", "alpha2", "alpha3", "alpha4"];
const FILES = `${DATA}/laser`;
const INTEL = [`${FILES}/intel-rawodom-joined.log`, "build/bench/intel/map.yaml", `${FILES}/intel-reference-poses.csv`];

const runSeeds = (count, settings, inputs = []) =>
  runAll(
    range(count).map((seed) => [...inputs, "--seed", seed, ...asFlags(settings)]),
    "laser",
  );
const meanOf = (runs, key) => mean(runs.map((run) => run[key]));

async function intel() {
  runLab("laser", `${FILES}/intel-corrected.log`, "--set", "mode=map", "--out", "build/bench/intel");
  const rows = [];
  for (const [name, seeds, settings] of [
    ["field, online", 3, {}],
    ["field, batch", 3, { learning: "batch" }],
    ["beam, online", 1, { scan_model: "beam" }],
    ["correlation, online", 1, { scan_model: "correlation" }],
    ["AMCL's weighting, 2,000 particles", 1, { weighting: "amcl", max_particles: 2000 }],
  ]) {
    const runs = await runSeeds(seeds, settings, INTEL);
    const [learned, fixed] = [meanOf(runs, "rmse_m"), meanOf(runs, "static_rmse_m")];
    const verdict = name.startsWith("field") ? `${atMost(learned, 0.1)}; ratio ${atMost(learned / fixed, 1)}` : "";
    rows.push([name, String(seeds), fixed, learned, verdict]);
    if (settings.learning !== "batch") continue;
    // The alphas' own share of the gain: the learned sensor model, with the default alphas.
    const { sigma_hit, z_hit, z_rand } = runs[0].learned;
    const sensorOnly = meanOf(await runSeeds(seeds, { learning: "off", sigma_hit, z_hit, z_rand }, INTEL), "rmse_m");
    rows.push([
      "the same, against the default alphas with the learned sensor",
      String(seeds),
      sensorOnly,
      learned,
      `ratio ${atMost(learned / sensorOnly, 1)}`,
    ]);
  }
  printTable("Intel, raw odometry: RMSE in m", ["filter", "seeds", "Nav2's defaults", "learned", "target"], rows);
}

async function searches() {
  const rows = [];
  const add = (name, runs, from, target) => {
    const delays = runs.map((run) => (run.found_at_scan ?? Infinity) - from);
    const found = delays.filter((delay) => delay <= 50).length;
    rows.push([
      name,
      String(found),
      String(median(delays)),
      String(Math.max(...delays)),
      target ? atLeast(found, 19) : "",
    ]);
  };
  const short = { learning: "off", scans: 120 };
  add("sample building, from anywhere", await runSeeds(20, { ...short, start: "global" }), 0);
  add("sample building, kidnapped", await runSeeds(20, { ...short, kidnap_at: 30 }), 30);
  if (!missingData("laser")) {
    add("Intel log, from anywhere", await runSeeds(20, { start: "global" }, INTEL), 0, true);
    for (const map of ["willow-2010-02-18-0.10", "basement_fixed.map"]) {
      for (const [name, settings] of Object.entries({
        "from anywhere": { scans: 120, start: "global" },
        "from the true start": { scans: 120 },
        "the same with no learning": short,
      }))
        add(`${map}, simulated, ${name}`, await runSeeds(20, settings, [`${FILES}/${map}.yaml`]), 0);
    }
  }
  printTable(
    "Finding the robot, seeds 1–20: scans until it stays within 0.5 m to the end",
    ["run", "found within 50", "median", "worst", "target"],
    rows,
  );
}

export async function laser() {
  const rows = [];
  for (const learning of ["online", "batch"]) {
    const runs = await runSeeds(10, { learning });
    const errors = ALPHAS.map((key) => runs.map((run) => 100 * Math.abs(run.learned[key] / run.true[key] - 1)));
    const worst = Math.max(...errors.flat());
    rows.push([
      learning,
      ...errors.map(median),
      worst,
      atMost(worst, 25),
      meanOf(runs, "static_rmse_m"),
      meanOf(runs, "rmse_m"),
    ]);
  }
  printTable(
    "Sample building, seeds 1–10: the alphas' errors in % (medians, and the worst of all), and RMSE in m",
    ["learning", "α1", "α2", "α3", "α4", "worst", "target", "defaults", "learned"],
    rows,
  );
  if (missingData("laser")) console.log(`\nNo Intel log: ${NO_DATA}`);
  else await intel();
  await searches();
}

export async function laserSpeed() {
  const parse = (lines) => lines.map((line) => JSON.parse(line));
  const [peer] = existsSync("build/native/tests/mrpt_bench") ? parse(nativeLines("mrpt_bench")) : [];
  const rows = peer ? [["MRPT, native", peer.ms, peer.error, "", ""]] : [];
  for (const [build, lines, target] of [
    ["native", nativeLines("laser_bench"), 3],
    ["WebAssembly", await browserLines("laser_bench", 2), 1],
  ]) {
    for (const { filter, ms, error } of parse(lines))
      rows.push([
        `${filter}, ${build}`,
        ms,
        error,
        peer ? peer.ms / ms : "",
        peer ? atLeast(peer.ms / ms, target) : "MRPT is not installed",
      ]);
  }
  printTable(
    "One step of 10,000 particles and 100 beams on 600×600 cells",
    ["filter", "ms", "RMSE, m", "times MRPT's speed", "target"],
    rows,
  );

  const sizes = [];
  for (const resolution of [0.05, 0.0125]) {
    const folder = `build/bench/floor-${resolution}`;
    const { width, height } = runLab(
      "laser",
      "--preset",
      "mapping",
      "--set",
      `resolution=${resolution}`,
      "--out",
      folder,
    ).results;
    const row = [`${width}×${height}`];
    for (const particles of [1000, 100000]) {
      const settings = { scans: 200, learning: "off", min_particles: particles, max_particles: particles };
      row.push((await measure("laser", `${folder}/map.yaml`, ...asFlags(settings))).megabytes);
    }
    sizes.push([...row, row[2] - row[1]]);
  }
  printTable("Peak memory in MB", ["map", "1,000 particles", "100,000 particles", "difference"], sizes);
}
