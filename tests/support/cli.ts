import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

export const DRIFTLAB = resolve("build/native/driftlab");
export const DATA = resolve(process.env.DRIFTLAB_DATA ?? "../shared/data");

export const missingData = (name) => !existsSync(`${DATA}/${name}`);
export const NO_DATA = `the recordings are not in ${DATA}: set DRIFTLAB_DATA`;
export const filesIn = (name) => readdirSync(`${DATA}/${name}`).map((file) => `${DATA}/${name}/${file}`);

export function driftlab(...args) {
  return spawnSync(DRIFTLAB, args.map(String), { encoding: "utf8" });
}

export const labIds = () => [...driftlab("list").stdout.matchAll(/^(\w+) /gm)].map(([, id]) => id);

export const asFlags = (settings) => Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${value}`]);

/** The report of `driftlab run ...`. */
export function runLab(...args) {
  const { status, stdout, stderr } = driftlab("run", ...args);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export const runAdaptive = (...args) => runLab("adaptive", ...args);

/** The rows of numbers in a text file, without its header and comments. */
export function readRows(path) {
  return readFileSync(path, "utf8")
    .split("\n")
    .map((line) =>
      line
        .trim()
        .split(/[,\s]+/)
        .map(parseFloat),
    )
    .filter((row) => Number.isFinite(row[0]));
}

/** Scores rows of t, x, y against the truth by plain interpolation, independently of the product's own scoring. */
export function rmse(estimates, truth) {
  let [sum, count, i] = [0, 0, 1];
  for (const [t, x, y] of estimates.filter(([t]) => t >= truth[0][0] && t <= truth.at(-1)[0])) {
    while (truth[i][0] < t) i++;
    const share = (t - truth[i - 1][0]) / (truth[i][0] - truth[i - 1][0] || 1);
    const at = (column) => truth[i - 1][column] + share * (truth[i][column] - truth[i - 1][column]);
    sum += (x - at(1)) ** 2 + (y - at(2)) ** 2;
    count++;
  }
  return Math.sqrt(sum / count);
}
