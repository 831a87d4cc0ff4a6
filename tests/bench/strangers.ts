import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { asFlags, missingData, NO_DATA } from "../support/cli";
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
import { measure } from "./harness";
import { atMost, mean, median, printTable, range, runAll } from "./report";

const WORK = resolve("build/bench/strangers");
const KINDS = ["sparse sightings", "one beacon", "ranges alone", "bearings alone", "gaps of 60 s", "none of these"];

async function family() {
  const files = range(60).map((number) => {
    const file = `${WORK}/robot-${number}.csv`;
    writeFileSync(file, execFileSync("build/native/tests/robots_bench", [String(number)], { maxBuffer: 1e8 }));
    return [file];
  });
  const runs = await runAll(files);
  printTable(
    "Sixty simulated robots, ten of each kind",
    ["kind", "online over off, median", "worst", "target", "inside the ellipse, %", "claimed over real error, median"],
    KINDS.map((kind, k) => {
      const members = runs.filter((_, i) => (i + 1) % KINDS.length === k);
      const ratios = members.map((run) => run.rmse_m / run.static_rmse_m);
      const worst = Math.max(...ratios);
      return [
        kind,
        median(ratios),
        worst,
        atMost(worst, 1.25),
        100 * mean(members.map((run) => run.coverage)),
        median(members.map((run) => run.claimed_rmse_m / run.rmse_m)),
      ];
    }),
  );
}

async function realLogs() {
  const rows = [];
  for (const [name, log] of Object.entries(STRANGE_LOGS)) {
    const overSeeds = async (settings) => {
      await runAll(range(3).map((seed) => [...argumentsOf(log, `${WORK}/${seed}`, settings), "--seed", seed]));
      const scores = range(3).map((seed) => scoreFiles(`${WORK}/${seed}`, `${LOGS}/${log.truth}`));
      return (key) => mean(scores.map((score) => score[key]));
    };
    const [off, online] = [await overSeeds({ learning: "off" }), await overSeeds({})];
    const [lostOff, lost] = [
      await overSeeds({ learning: "off", start: "global" }),
      await overSeeds({ start: "global" }),
    ];
    const errors = [off, online, lostOff, lost].map((scores) => scores("error"));
    const worst = Math.max(errors[1] / errors[0], errors[3] / errors[2]);
    rows.push([name, ...errors, atMost(worst, 1.25), 100 * online("coverage"), online("claimed") / online("error")]);
  }
  printTable(
    "Other robots' logs: RMSE in m, mean of seeds 1–3",
    [
      "log",
      "off",
      "online",
      "off, no start",
      "online, no start",
      "ratio",
      "inside the ellipse, %",
      "claimed over real error",
    ],
    rows,
  );
}

async function maps() {
  const [park, trees] = [`${LOGS}/victoria-park/log.csv`, `${LOGS}/victoria-park/reference-landmarks.csv`];
  const rows = [];
  const add = async (name, args, reference, limit) => {
    const { seconds } = await measure("adaptive", ...args, "--out", WORK);
    const error = mapError(WORK, reference);
    rows.push([name, error, atMost(error, limit), seconds]);
  };
  for (const robot of range(5)) await add(`MRCLAM 6, robot ${robot}`, withoutMap(robot), TRUE_MRCLAM_MAP, 0.15);
  await add("Victoria Park", [park], trees, 1);
  await add(
    "the same with `learning=off` and the file's variances",
    [park, ...asFlags(AS_VICTORIAS_REFERENCE)],
    trees,
    1,
  );
  printTable("Learned maps, after rigid alignment", ["log", "RMSE, m", "target", "s"], rows);
}

export async function strangers() {
  mkdirSync(WORK, { recursive: true });
  await family();
  if (missingData("logs") || missingData("mrclam6")) return console.log(`\nSkipped the real logs: ${NO_DATA}`);
  await realLogs();
  await maps();
}
