import { execFileSync } from "node:child_process";
import { asFlags } from "../support/cli";
import { atLeast, atMost, median, printTable, range, runAll } from "./report";

export async function auv() {
  const rows = [];
  for (const [preset, seeds] of Object.entries({ current: 20, river: 6, "dvl-dropout": 6, still: 6 })) {
    const runs = await runAll(
      range(seeds).map((seed) => ["--preset", preset, "--seed", seed]),
      "auv",
    );
    const percent = (key) => runs.map((run) => 100 * run[key]);
    const worst = Math.max(...percent("final_error_fraction"));
    const ratio = Math.max(...runs.map((run) => run.final_error_m / run.dead_reckoning_final_error_m));
    const medians = ["dead_reckoning_", "static_", ""].map((who) => median(percent(`${who}final_error_fraction`)));
    const target = preset === "current" ? `worst ${atMost(worst, 1)}; ratio ${atMost(ratio, 0.5)}` : "";
    rows.push([preset, String(seeds), ...medians, worst, ratio, target]);
  }
  printTable(
    "AUV: final error in % of the distance travelled, median of the seeds",
    [
      "preset",
      "seeds",
      "dead reckoning",
      "static",
      "adaptive",
      "adaptive, worst seed",
      "over dead reckoning, worst seed",
      "target",
    ],
    rows,
  );
  const { drift, simulated, closed } = JSON.parse(execFileSync("build/native/tests/auv_bench", { encoding: "utf8" }));
  printTable(
    "The 6-DOF model",
    ["measure", "value"],
    [
      ["Largest change of energy over the kinetic energy, 20 tumbles of 20 s with damping off, 2 ms steps", drift],
      ["Terminal speed at 1050 rpm, simulated, m/s", simulated.toFixed(5)],
      ["The same in closed form, m/s", closed.toFixed(5)],
    ],
  );
}

export async function auvUnaided() {
  const seeds = (count, preset, settings = {}) =>
    runAll(
      range(count).map((seed) => ["--preset", preset, "--seed", seed, ...asFlags(settings)]),
      "auv",
    );
  const runs = await seeds(10, "dynamics");
  printTable(
    "The coefficients, seeds 1–10",
    ["coefficient", "runs that call it learned", "worst error of those, %", "target", "median error of all, %"],
    Object.keys(runs[0].coefficients).map((key) => {
      const all = runs.map((run) => run.coefficients[key]);
      const error = (each) => 100 * Math.abs(each.value / each.true - 1);
      const learned = all.filter((each) => each.learned).map(error);
      const worst = Math.max(...learned);
      return [
        key,
        String(learned.length),
        ...(learned.length > 0 ? [worst, atMost(worst, 15)] : ["", ""]),
        median(all.map(error)),
      ];
    }),
  );
  const blind = ["table", "dynamics"].map((by) => median(runs.map((run) => run[`blind_error_${by}_m`])));
  const wins = runs.filter((run) => run.blind_error_dynamics_m < run.blind_error_table_m).length;
  printTable(
    "The worst error while blind, in m: median of the same",
    ["speed table", "dynamics", "runs in which the dynamics are better"],
    [[...blind, `${wins}, ${atLeast(wins, 6)}`]],
  );

  const rows = [];
  for (const steering of ["dead-reckoning", "static", "adaptive"]) {
    const surveys = await seeds(4, "survey", { steering, close_loops: steering === "adaptive" });
    const middle = (key) => (key in surveys[0] ? median(surveys.map((run) => run[key])) : "");
    rows.push([steering, 100 * middle("coverage"), ...["off_lane_m", "loops", "rmse_m", "closed_rmse_m"].map(middle)]);
  }
  printTable(
    "Steering along lanes: median of seeds 1–4",
    ["steered by", "area seen, %", "off its lane, m", "loops", "the learner's RMSE, m", "with loops closed"],
    rows,
  );
}
