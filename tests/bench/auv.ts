import { execFileSync } from "node:child_process";
import { atMost, median, printTable, range, runAll } from "./report";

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
