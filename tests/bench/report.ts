import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";
import { DRIFTLAB } from "../support/cli";

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const range = (count) => Array.from({ length: count }, (_, i) => i + 1);

export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A missed target of accuracy fails the bench. One of speed is only printed, since times vary. */
let timing = false;
export const judgeTimes = (on) => (timing = on);
export function verdict(target, met) {
  if (!met && !timing) process.exitCode = 1;
  return `${target}: ${met ? "met" : "MISSED"}`;
}
export const atMost = (value, limit) => verdict(`≤ ${limit}`, value <= limit);
export const atLeast = (value, limit) => verdict(`≥ ${limit}`, value >= limit);

/** As Markdown, with numbers to three significant digits. */
export function printTable(title, header, rows) {
  const text = (cell) => (typeof cell === "number" ? (cell >= 1000 ? cell.toFixed(0) : cell.toPrecision(3)) : cell);
  console.log(`\n### ${title}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.map(text).join(" | ")} |`);
}

/** The results of `driftlab run LAB` for each list of arguments, a run to a core. */
export async function runAll(argumentLists, lab = "adaptive") {
  const results = [];
  const waiting = argumentLists.entries();
  const work = async () => {
    for (const [i, args] of waiting) {
      const { stdout } = await promisify(execFile)(DRIFTLAB, ["run", lab, ...args.map(String)]);
      results[i] = JSON.parse(stdout).results;
    }
  };
  await Promise.all(range(availableParallelism()).map(work));
  return results;
}
