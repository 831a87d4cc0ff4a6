import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { McapIndexedReader, McapWriter } from "@mcap/core";
import { alignedRmse, BAGS, ROBOTS, TERMS, wrapped } from "../support/bags";
import { DATA, missingData, NO_DATA, readRows, runLab } from "../support/cli";
import { measure, onThePage } from "./harness";
import { atMost, mean, median, printTable, range, runAll } from "./report";

const WORK = resolve("build/bench/bags");
const INTEL = `${DATA}/laser/intel`;
const UNITS = [100, 100, 180 / Math.PI, 1000, 100, 100];

async function simulatedRobots() {
  const runs = await runAll(
    range(10).map((seed) => ["--preset", "bag", "--seed", seed, "--set", "learning=off"]),
    "laser",
  );
  const names = ["x, cm", "y, cm", "yaw, °", "delay, ms", "distance scale, %", "turn scale, %"];
  const rows = TERMS.map((key, i) => {
    const off = (run) => Math.abs(wrapped(run[key] - run.true[key]));
    const errors = runs.map((run) => UNITS[i] * off(run));
    const covered = runs.filter((run) => off(run) < run.intervals[key][1] - run[key]).length;
    const [worst, target] = [Math.max(...errors), [1, 1, 0.5, 10][i]];
    return [names[i], median(errors), worst, String(covered), target ? atMost(worst, target) : ""];
  });
  printTable(
    "Calibration of the bag preset, seeds 1–10",
    ["error in", "median", "worst", "within the interval", "target"],
    rows,
  );
}

async function realRobots() {
  const runs = await runAll(
    ROBOTS.map(({ bag }) => [`${BAGS}/${bag}`]),
    "laser",
  );
  const names = ROBOTS.map(({ bag }) => bag.split("/")[0]);
  const cell = (value, i) => (value === null ? "–" : (value * (i < 4 ? UNITS[i] : 1)).toFixed([0, 0, 1, 0, 2, 2][i]));
  printTable(
    "Real bags: what was found, and in brackets the reference",
    ["bag", "x, cm", "y, cm", "yaw, °", "delay, ms", "distance scale", "turn scale", "cells"],
    ROBOTS.map(({ fitted, cells }, row) => [
      names[row],
      ...TERMS.map((key, i) => `${cell(runs[row][key], i)} (${cell(i === 2 ? fitted[i] / UNITS[i] : fitted[i], i)})`),
      `${runs[row].cells_vs_odometry.toFixed(2)} (${cells ?? "–"})`,
    ]),
  );
  printTable(
    "The model of AMCL on the same bags, against SLAM's path on the part held out",
    ["bag", "defaults, RMSE in m", "exported, RMSE in m", "cost over the defaults'"],
    runs.map(({ amcl: { defaults, tuned } }, row) => [
      names[row],
      defaults.held_out_rmse_m,
      tuned.held_out_rmse_m,
      tuned.beams_per_s / defaults.beams_per_s,
    ]),
  );
}

function intel() {
  const [log, reference] = [`${INTEL}-rawodom-joined.log`, `${INTEL}-reference-poses.csv`];
  runLab("laser", log, "--set", "learning=off", "--out", WORK);
  const error = alignedRmse(readRows(`${WORK}/estimate.csv`), readRows(reference));
  printTable(
    "SLAM on Intel's raw odometry",
    ["measure", "value", "target"],
    [["RMSE after rigid alignment, m", error, atMost(error, 0.15)]],
  );

  runLab("laser", `${INTEL}-corrected.log`, "--out", WORK);
  runLab("laser", log, `${WORK}/map.yaml`, "--out", `${WORK}/tuned`);
  const exported = [...readFileSync(`${WORK}/tuned/nav2_amcl.yaml`, "utf8").matchAll(/^ {4}(\w+): "?([^"\n]+)/gm)];
  const alphas = "alpha1=0.0059 alpha2=0.0031 alpha3=0.0023 alpha4=0.0015";
  const sharp = `${alphas} sigma_hit=0.0125 z_hit=1 z_rand=0.0003`;
  const product = "laser_model_type=likelihood_field_prob";
  const rows = [
    ["defaults", "", "14"],
    ["this lab's own values, with thresholds of 1 m and 0.52 rad", `${sharp} update_min_d=1 update_min_a=0.52`, "0.78"],
    ["the same with the default thresholds", sharp, "0.25"],
    ["`likelihood_field_prob`", product, "0.11–0.28"],
    ["the same with this lab's alphas", `${product} ${alphas}`, "0.09"],
    ["the exported file", exported.map(([, key, value]) => `${key}=${value}`).join(" "), "not run"],
  ].map(([name, settings, ofNav2]) => {
    const args = [log, `${WORK}/map.yaml`, `${WORK}/map.pgm`, reference, ...settings.split(" ").filter(Boolean)];
    const errors = execFileSync("build/native/tests/amcl_bench", args, { encoding: "utf8" })
      .trim()
      .split("\n")
      .map(Number);
    return [
      name,
      mean(errors),
      Math.max(...errors),
      ofNav2,
      ofNav2 === "not run" ? atMost(Math.max(...errors), 0.09) : "",
    ];
  });
  printTable(
    "The model of AMCL on Intel, seeds 1–5: RMSE in m",
    ["parameters", "mean", "worst", "Nav2's own code", "target"],
    rows,
  );
}

export async function bags() {
  await simulatedRobots();
  if (missingData("bags") || missingData("laser")) return console.log(`\nSkipped the real bags: ${NO_DATA}`);
  await realRobots();
  intel();
}

/** The tour with an image after each scan, written by Foxglove's library. An image is four bits of noise a pixel. */
async function withImages(tour, path, imageBytes) {
  const bytes = readFileSync(tour);
  const bag = await McapIndexedReader.Initialize({
    readable: {
      size: async () => BigInt(bytes.length),
      read: async (at, size) => bytes.subarray(Number(at), Number(at + size)),
    },
  });
  const file = openSync(path, "w");
  let written = 0n;
  const writer = new McapWriter({
    writable: { position: () => written, write: async (data) => void (written += BigInt(writeSync(file, data))) },
  });
  await writer.start({ profile: "ros2", library: "" });
  const channels = new Map();
  for (const channel of bag.channelsById.values()) {
    const schemaId = await writer.registerSchema(bag.schemasById.get(channel.schemaId));
    channels.set(channel.id, await writer.registerChannel({ ...channel, schemaId }));
  }
  const schemaId = await writer.registerSchema({
    name: "sensor_msgs/msg/Image",
    encoding: "ros2msg",
    data: new Uint8Array(),
  });
  const channelId = await writer.registerChannel({
    topic: "/image",
    schemaId,
    messageEncoding: "cdr",
    metadata: new Map(),
  });
  const noise = Uint8Array.from({ length: 2e7 }, () => 16 * Math.random());
  let images = 0;
  for await (const message of bag.readMessages()) {
    await writer.addMessage({ ...message, channelId: channels.get(message.channelId) });
    if (bag.channelsById.get(message.channelId).topic !== "/scan") continue;
    const from = (imageBytes * images++) % (noise.length - imageBytes);
    await writer.addMessage({ ...message, channelId, data: noise.subarray(from, from + imageBytes) });
  }
  await writer.end();
  closeSync(file);
}

/** The `imu` lab reads the whole bag before it refuses it, so its time is that of reading alone. */
function readingOverUnpacking(tool, path) {
  const seconds = (command, ...args) => {
    const start = performance.now();
    spawnSync(command, args, { stdio: "ignore" });
    return (performance.now() - start) / 1000;
  };
  const packed = `${WORK}/packed.mcap`;
  const file = openSync(packed, "w");
  const { status } = spawnSync(tool, ["-1", "-c", path], { stdio: ["ignore", file, "ignore"] });
  closeSync(file);
  if (status !== 0) return `${tool} is not installed`;
  return median(
    range(3).map(() => seconds("build/native/driftlab", "run", "imu", packed) / seconds(tool, "-t", packed)),
  );
}

export async function bagsSpeed() {
  const [tour, large] = [`${WORK}/tour.mcap`, `${WORK}/large.mcap`];
  runLab("laser", "--preset", "bag", "--set", "scans=3000", "--set", "learning=off", "--out", WORK);
  const [native, page] = [await measure("laser", tour), await onThePage("laser", tour)];
  const rows = [
    ["A ten-minute bag, native, s", native.seconds, atMost(native.seconds, 20)],
    ["The same on the page, s", page.seconds, atMost(page.seconds, 60)],
  ];
  await withImages(tour, large, 5e9 / 3000);
  const heavy = await onThePage("laser", large);
  rows.push(
    [`With images, ${(statSync(large).size / 1e9).toFixed(1)} GB: s on the page`, heavy.seconds, ""],
    ["The same: peak memory of the tab, MB", heavy.megabytes, atMost(heavy.megabytes, 500)],
    ["The same on the command line, MB", (await measure("laser", large)).megabytes, ""],
  );
  await withImages(tour, large, 5e4);
  for (const tool of ["zstd", "lz4", "bzip2"])
    rows.push([`Time to read a compressed bag, over that of \`${tool} -t\``, readingOverUnpacking(tool, large), ""]);
  rmSync(WORK, { recursive: true });
  printTable("Speed and memory with bags", ["measure", "value", "target"], rows);
}
