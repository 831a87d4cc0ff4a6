// The portable sketch as one file, which the Arduino IDE opens as it is.

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export function portableSketch(path = "firmware/portable/portable.ino", seen = new Set<string>()): string {
  if (seen.has(path)) return "";
  seen.add(path);
  return readFileSync(path, "utf8")
    .replace("#pragma once\n", "")
    .replace(/^#include "(.*)"$/gm, (_line, name: string) => portableSketch(join(dirname(path), name), seen));
}
