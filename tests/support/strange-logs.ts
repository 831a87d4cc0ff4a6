// Real logs of other robots. Their truth is kept apart, and its first row is the start.

import { readFileSync } from "node:fs";
import { alignedRmse } from "./bags";
import { asFlags, DATA, readRows, rmse } from "./cli";

export const LOGS = `${DATA}/logs`;

export const STRANGE_LOGS = {
  "MRCLAM 9": { files: ["mrclam9-robot5/published"], truth: "mrclam9-robot5/reference.csv" },
  "MRCLAM 1": { files: ["mrclam1-robot1/published"], truth: "mrclam1-robot1/reference.csv" },
  Woods: { files: ["woods/log.csv"], truth: "woods/truth.csv" },
  "Woods within 1 m": { files: ["woods/log-within-1m.csv"], truth: "woods/truth.csv" },
  GOATS: { files: ["goats14/log.csv"], truth: "goats14/reference.csv" },
  TIERS: { files: ["tiers/log.csv"], truth: "tiers/truth.csv" },
  Lego: { files: ["lego/log.csv"], truth: "lego/truth.csv", start: "1.85,1.897,3.718" },
  "Victoria Park, map given": {
    files: ["victoria-park/log.csv", "victoria-park/reference-landmarks.csv"],
    truth: "victoria-park/reference.csv",
  },
};

export function argumentsOf({ files, truth, start }, out, settings = {}) {
  start ??= readRows(`${LOGS}/${truth}`)[0].slice(1, 4).join(",");
  return [...files.map((file) => `${LOGS}/${file}`), ...asFlags({ start, ...settings }), "--out", out];
}

/** From the files that a run wrote: its error, how often the truth is in the 95% ellipse, and the error that it claims. */
export function scoreFiles(out, truthFile) {
  const truth = readRows(truthFile);
  const [estimates, covariances] = ["estimate", "covariance"].map((name) => readRows(`${out}/${name}.csv`));
  let [inside, claimed, count, i] = [0, 0, 0, 1];
  for (const [row, [t, x, y]] of estimates.entries()) {
    if (t < truth[0][0] || t > truth.at(-1)[0]) continue;
    while (truth[i][0] < t) i++;
    const share = (t - truth[i - 1][0]) / (truth[i][0] - truth[i - 1][0] || 1);
    const [dx, dy] = [x, y].map((value, k) => value - (1 - share) * truth[i - 1][k + 1] - share * truth[i][k + 1]);
    const [, xx, yy, xy] = covariances[row];
    inside += Number(yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy <= 5.991 * (xx * yy - xy * xy));
    claimed += xx + yy;
    count++;
  }
  return { error: rmse(estimates, truth), coverage: inside / count, claimed: Math.sqrt(claimed / count) };
}

/** The arguments that learn a MRCLAM 6 robot's map, with the true one left out. */
export const withoutMap = (robot) => [
  ...["Barcodes", `Robot${robot}_Odometry`, `Robot${robot}_Measurement`].map((name) => `${DATA}/mrclam6/${name}.dat`),
  ...asFlags({ map: "learn" }),
];

export const TRUE_MRCLAM_MAP = `${DATA}/mrclam6/Landmark_Groundtruth.dat`;

/** The settings under which Victoria Park's reference was computed: the file's variances, and no calibration. */
export const AS_VICTORIAS_REFERENCE = {
  learning: "off",
  initial_range_noise: 0.63,
  initial_range_noise_ratio: 0,
  initial_forward_constant: 4.7e-4,
  initial_turn_constant: 1.9e-5,
  initial_slip_constant: 1.9e-5,
  ...Object.fromEntries(
    ["forward", "turn", "slip"].flatMap((motion) =>
      ["speed", "turn"].map((by) => [`initial_${motion}_per_${by}`, 1e-7]),
    ),
  ),
};

/** Of a learned map against a file of ids and positions, after rigid alignment. */
export function mapError(out, referenceFile) {
  const byId = (text) =>
    [...text.matchAll(/^(?:landmark,)?\s*(\d+)[,\s]+([^,\s]+)[,\s]+([^,\s]+)/gm)]
      .map((row) => row.slice(1).map(Number))
      .sort(([a], [b]) => a - b);
  const [learned, reference] = [`${out}/landmarks.csv`, referenceFile].map((file) => byId(readFileSync(file, "utf8")));
  if (learned.length !== reference.length) throw new Error(`${learned.length} of ${reference.length} landmarks`);
  return alignedRmse(learned, reference);
}
