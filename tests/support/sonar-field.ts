// Forward-looking recordings with known motion, for the tests and the benchmark alike.

import { readFileSync } from "node:fs";
import { asFlags, DATA, driftlab, readRows } from "./cli";

export const FIELD = `${DATA}/sonar/field`;
export const degrees = (radians) => (radians * 180) / Math.PI;

/** The run and its rows of steps.csv; no steps if it was refused. */
export function runField(paths, out, settings = {}) {
  const { status, stdout, stderr } = driftlab("run", "sonar", ...paths, "--out", out, ...asFlags(settings));
  if (status !== 0) return { refusal: stderr, steps: [] };
  const [header, ...lines] = readFileSync(`${out}/steps.csv`, "utf8").trim().split("\n");
  const titles = header.split(",");
  const steps = lines.map((line) => Object.fromEntries(line.split(",").map((cell, i) => [titles[i], cell])));
  return { ...JSON.parse(stdout), steps };
}

/** How far a pair of the marina's frames is from the DGPS and the compass; nothing if it is not measured. */
export function marinaPairs(out) {
  return readRows(`${FIELD}/aracati/pairs.csv`).map(([first, second, forward, left, turn]) => {
    const frames = [first, second].map((name) => `${FIELD}/aracati/frames/${name}.png`);
    const [step] = runField(frames, out, { metres_per_pixel: 0.056 }).steps;
    if (step?.status !== "measured") return undefined;
    return { metres: Math.hypot(step.dy - forward, -step.dx - left), degrees: Math.abs(degrees(step.rotation) - turn) };
  });
}

export const TURNS = {
  "blueview-fan": {},
  "aris-fan": {},
  "gemini-speckled": {},
  "gemini-polar": { geometry: "polar", field_of_view: 96 },
};

/** The error of the whole turn as a fraction, and the head's worst error as a fraction of the range. */
export function turnErrors(name, out) {
  const { results } = runField([`${FIELD}/turns/${name}`], out, TURNS[name]);
  const truth = readRows(`${FIELD}/turns/${name}.csv`);
  const head = readRows(`${out}/track.csv`).map(([, x, y], i) => Math.hypot(y - truth[i][1], -x - truth[i][2]));
  return [Math.abs(degrees(results.rotation_rad) / truth.at(-1)[3] - 1), Math.max(...head) / results.fan.far_px];
}
