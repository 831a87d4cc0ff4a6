// Fails if an include points away from core, or if a library is used outside the folder that owns it.

import { readdirSync, readFileSync } from "node:fs";

/** What each folder of src/ may include, itself and core aside. */
const MAY_INCLUDE: Record<string, string[] | undefined> = {
  core: [],
  models: [],
  filters: ["models"],
  vision: [],
  control: ["models"],
  sim: ["models", "control"],
  formats: ["models", "driftlab_imu"],
  lab: ["formats"],
  labs: ["models", "filters", "vision", "control", "sim", "formats", "lab"],
  viewer: ["lab"],
  apps: ["formats", "lab", "labs", "viewer"],
};
const LIBRARY_OWNERS: [RegExp, string[]][] = [
  [/^imgui/, ["viewer", "apps"]],
  [/^emscripten/, ["apps"]],
  [/^opencv/, ["vision"]],
  [/^(stb|tiff|zlib)/, ["formats"]],
  [/^hwy/, ["core"]],
];

const faults: string[] = [];
for (const file of readdirSync("src", { recursive: true, encoding: "utf8" }).filter((name) => /\.[ch]pp$/.test(name))) {
  const [folder = ""] = file.split("/");
  for (const [, bracket, header = ""] of readFileSync(`src/${file}`, "utf8").matchAll(/^#include ([<"])(.*)[>"]/gm)) {
    const [target = ""] = header.split("/");
    const allowed =
      bracket === '"'
        ? [folder, "core", ...(MAY_INCLUDE[folder] ?? [])].includes(target)
        : LIBRARY_OWNERS.every(([library, owners]) => !library.test(header) || owners.includes(folder));
    if (!allowed) faults.push(`src/${file} may not include ${header}`);
  }
}
if (faults.length > 0) {
  console.error(faults.join("\n"));
  process.exit(1);
}
