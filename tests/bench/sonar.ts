import { closeSync, linkSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { asFlags, DATA, driftlab, missingData, NO_DATA } from "../support/cli";
import { cutFrames, waterfallOf, xtfPackets } from "../support/cut-frames";
import { degrees, FIELD, marinaPairs, runField, turnErrors, TURNS } from "../support/sonar-field";
import { measure, onThePage } from "./harness";
import { atLeast, atMost, median, printTable, range, runAll } from "./report";

const WORK = resolve("build/bench/sonar");
const VIDEO_ROWS = 1562;
/** SIFT and RANSAC on filtered frames, with none of the rest. */
const PLAIN = { mask_burnt_in: false, mask_water_column: false, refine: false, fall_back: false, upright: false };

/** Each method's error in percent, and the full one's results. NaN: no pair matched. */
function compare(folder, truth) {
  const run = (settings) => JSON.parse(driftlab("run", "sonar", folder, ...asFlags(settings)).stdout || "{}").results;
  const off = (pixels) => 100 * Math.abs((pixels ?? NaN) / truth - 1);
  const full = run({});
  const others = [run(PLAIN), run({ variant: "paper" })].map((results) => off(results?.distance_px));
  return { errors: [off(full.distance_px), off(full.phase_distance_px), ...others], full };
}

function accuracyRow(name, trials) {
  const worst = range(4).map((method) => Math.max(...trials.map(({ errors }) => errors[method - 1])));
  const total = (key) => trials.reduce((sum, { full }) => sum + full[key], 0);
  const steps = `${total("steps") - total("phase_steps") - total("bridged_steps")} / ${total("phase_steps")} / ${total("bridged_steps")}`;
  return [
    name,
    worst[0],
    atMost(worst[0], 0.5),
    steps,
    ...worst.slice(1).map((error) => (isNaN(error) ? "no match" : error)),
  ];
}

function forwardLooking() {
  const out = `${WORK}/out`;
  const measured = marinaPairs(out).filter(Boolean);
  const right = measured.filter((pair) => pair.metres < 1.5 && pair.degrees < 5).length;
  const rows = [
    ["Marina: pairs of 17 that are measured", measured.length, ""],
    ["Of those, within 1.5 m and 5°", right, atLeast(right, 11)],
    ["Their median error, m", median(measured.map((pair) => pair.metres)), ""],
    ["Their median error, °", median(measured.map((pair) => pair.degrees)), ""],
  ];
  for (const name of Object.keys(TURNS)) {
    const [turn, head] = turnErrors(name, out).map((fraction) => 100 * fraction);
    rows.push([`${name}: the turn's error, %`, turn, atMost(turn, 5)]);
    rows.push([`${name}: the head's worst error, % of the range`, head, atMost(head, 1.5)]);
  }
  for (const [name, truth] of Object.entries({ wrench: -357, sachet: 350 })) {
    const error =
      100 * Math.abs(degrees(runField([`${FIELD}/turntable/${name}`], out).results.rotation_rad) / truth - 1);
    rows.push([`Turntable, ${name}: the turn's error, %`, error, atMost(error, 5)]);
  }
  printTable("Forward-looking sonars", ["measure", "value", "target"], rows);
}

export async function sonar() {
  const presets = [];
  for (const preset of ["side-scan", "turning", "paper", "fusion"]) {
    const runs = await runAll(
      range(6).map((seed) => ["--preset", preset, "--seed", seed]),
      "sonar",
    );
    const off = (key) =>
      runs[0][key] ? median(runs.map((run) => 100 * Math.abs(run[key] / run.true_distance_m - 1))) : "";
    presets.push([preset, ...["distance_m", "phase_distance_m", "reference_m", "fused_distance_m"].map(off)]);
  }
  printTable(
    "Simulated sonar: distance error in %, median of seeds 1–6",
    ["preset", "SIFT", "phase", "DVL", "fused"],
    presets,
  );

  if (missingData("sonar")) return console.log(`\nSkipped the real frames: ${NO_DATA}`);
  forwardLooking();
  const rows = [accuracyRow("video frames", [compare(`${DATA}/sonar/video-frames`, VIDEO_ROWS)])];
  for (const [name, width, height, step] of [
    ["scotsman-iver2", 2048, 200, 30],
    ["scotsman-iver2", 1024, 256, 20],
    ["scotsman-iver2", 512, 128, 25],
    ["Demowreck", 2048, 256, 70],
    ["Demowreck", 1024, 512, 40],
    ["Demowreck", 512, 200, 40],
  ]) {
    const waterfall = waterfallOf(`${DATA}/sonar/${name}.xtf`, width);
    const trial = (seed) => compare(`${WORK}/cut`, cutFrames(waterfall, `${WORK}/cut`, { height, step, seed }).at(-1));
    rows.push(accuracyRow(`${name}, ${width}×${height}`, range(4).map(trial)));
  }
  printTable(
    "Real sonar: distance error in %; for cut frames, the worst of four seeds",
    ["frames", "default", "target", "steps by SIFT / phase / bridged", "phase alone", "plain SIFT", "paper"],
    rows,
  );
}

/** A thousand frames of 1024×512 that scroll up and down the same waterfall. */
function thousandFrames() {
  const offsets = cutFrames(waterfallOf(`${DATA}/sonar/Demowreck.xtf`, 1024), `${WORK}/cut`, {
    height: 512,
    step: 30,
    seed: 1,
  });
  rmSync(`${WORK}/many`, { recursive: true, force: true });
  mkdirSync(`${WORK}/many`);
  const last = offsets.length - 1;
  const shown = range(1000).map((i) => Math.abs((i % (2 * last)) - last));
  shown.forEach((frame, i) => linkSync(`${WORK}/cut/frame${frame + 1}.png`, `${WORK}/many/${i}.png`));
  return shown.slice(1).reduce((rows, frame, i) => rows + Math.abs(offsets[frame] - offsets[shown[i]]), 0);
}

/** The real file's packets over and over, with the navigation carried on. */
function gigabyteXtf(path) {
  const bytes = readFileSync(`${DATA}/sonar/Demowreck.xtf`);
  const pings = [...xtfPackets(bytes)].filter((packet) => packet[2] === 0);
  const shifts = [160, 168].map((at) => [at, pings.at(-1).readDoubleLE(at) - pings[0].readDoubleLE(at)]);
  const file = openSync(path, "w");
  for (let written = writeSync(file, bytes); written < 1e9; written += writeSync(file, bytes, 1024)) {
    for (const ping of pings) for (const [at, shift] of shifts) ping.writeDoubleLE(ping.readDoubleLE(at) + shift, at);
  }
  closeSync(file);
}

export async function sonarSpeed() {
  if (missingData("sonar")) return console.log(`\nSkipped the sonar's speed: ${NO_DATA}`);
  const truth = thousandFrames();
  const frames = await onThePage(
    "sonar",
    readdirSync(`${WORK}/many`).map((name) => `${WORK}/many/${name}`),
  );
  const error = 100 * Math.abs(Number(/moved (\d+) px/.exec(frames.summary)[1]) / truth - 1);
  rmSync(WORK, { recursive: true });
  printTable(
    "Sonar speed",
    ["measure", "value", "target"],
    [
      [
        "1,000 frames of 1024×512 on the page: frames a second",
        1000 / frames.seconds,
        atLeast(1000 / frames.seconds, 20),
      ],
      ["The same: distance error, %", error, atMost(error, 0.5)],
      ["The same: peak memory of the tab, MB", frames.megabytes, atMost(frames.megabytes, 1000)],
    ],
  );
}

export async function sonarMemory() {
  if (missingData("sonar")) return console.log(`\nSkipped the large XTF: ${NO_DATA}`);
  mkdirSync(WORK, { recursive: true });
  gigabyteXtf(`${WORK}/large.xtf`);
  const [native, xtf] = await Promise.all([
    measure("sonar", `${WORK}/large.xtf`),
    onThePage("sonar", `${WORK}/large.xtf`),
  ]);
  rmSync(WORK, { recursive: true });
  printTable(
    "A large side-scan file",
    ["measure", "value", "target"],
    [
      ["A 1 GB XTF on the page: peak memory of the tab, MB", xtf.megabytes, atMost(xtf.megabytes, 1000)],
      ["The same on the command line, MB", native.megabytes, atMost(native.megabytes, 1000)],
      ["The same two, run side by side: s on the page", xtf.seconds, ""],
      ["The same: s on the command line", native.seconds, ""],
    ],
  );
}
