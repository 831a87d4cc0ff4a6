// ./run bench [SECTION]...: prints the tables of docs/figures.md.

import { cpus } from "node:os";
import { presets, recordings, variances } from "./accuracy";
import { auv } from "./auv";
import { bags, bagsSpeed } from "./bags";
import { boatsSpeed, boom, docking } from "./boats";
import { explore } from "./explore";
import { firefox } from "./firefox";
import { imu } from "./imu";
import { laser, laserSpeed } from "./laser";
import { monoslam, monoslamSpeed } from "./monoslam";
import { site } from "./site";
import { sonar, sonarSpeed } from "./sonar";
import { browser, kernels, scaling } from "./speed";
import { strangers } from "./strangers";

const sections = {
  presets,
  variances,
  recordings,
  strangers,
  kernels,
  scaling,
  browser,
  sonar,
  "sonar-speed": sonarSpeed,
  auv,
  imu,
  laser,
  "laser-speed": laserSpeed,
  bags,
  "bags-speed": bagsSpeed,
  monoslam,
  "monoslam-speed": monoslamSpeed,
  explore,
  docking,
  boom,
  "boats-speed": boatsSpeed,
  site,
  firefox,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
if (!chosen.every((name) => name in sections)) {
  console.error(`The sections are: ${Object.keys(sections).join(", ")}`);
  process.exit(2);
}
console.log(`\n${cpus().length} cores of ${cpus()[0].model}`);
for (const name of chosen) await sections[name]();
