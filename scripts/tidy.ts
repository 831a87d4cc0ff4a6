// Runs clang-tidy on every C++ file. A pass is remembered in the user's cache folder, under a hash of the file, the
// project headers that it includes, the configuration and the tool's version, so only what has changed is checked again.

import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { promisify } from "node:util";

const CACHE = `${process.env.XDG_CACHE_HOME ?? `${homedir()}/.cache`}/driftlab/tidy`;
const SETTINGS = [
  execFileSync("clang-tidy", ["--version"], { encoding: "utf8" }),
  ...[".clang-tidy", "tests/.clang-tidy", "CMakeLists.txt", "cmake/Dependencies.cmake"].map((file) =>
    readFileSync(file, "utf8"),
  ),
];

function withIncludes(file: string, found = new Map<string, string>()): Map<string, string> {
  if (found.has(file)) return found;
  const text = readFileSync(file, "utf8");
  found.set(file, text);
  for (const [, header = ""] of text.matchAll(/^#include "(.*)"/gm)) {
    withIncludes(
      ["src", "tests", "firmware", dirname(file)].map((root) => `${root}/${header}`).find(existsSync) ?? header,
      found,
    );
  }
  return found;
}

/** The two modules' entry points compile only with Emscripten's headers, for its target. */
function compileFlags(file: string): string[] {
  if (file.startsWith("firmware/")) {
    // clang knows the chip, but not where avr-gcc keeps its headers.
    const headers = execFileSync("avr-g++", ["-xc++", "-M", "-include", "avr/io.h", "-mmcu=atmega328p", "/dev/null"], {
      encoding: "utf8",
    });
    const folder = /(\S+)\/avr\/io\.h/.exec(headers)?.[1] ?? "";
    const flags = [
      "--target=avr",
      "-mmcu=atmega328p",
      "-DF_CPU=16000000UL",
      "-std=gnu++11",
      "-Os",
      "-nostdlib",
      "-isystem",
      folder,
    ];
    return ["--header-filter=firmware/", ...flags.map((flag) => `--extra-arg=${flag}`), "--"];
  }
  // The fuzzers are a project of their own.
  if (file.startsWith("tests/fuzz/"))
    return [
      "--",
      "-std=c++20",
      "-isystem",
      "build/native/third_party",
      ...["src", "tests", "firmware"].map((folder) => `-I${resolve(folder)}`),
    ];
  if (!/^src\/apps\/(engine|viewer)\//.test(file)) return ["-p", "build/native"];
  const flags = execFileSync("em++", ["--cflags"], { encoding: "utf8" }).trim().split(/\s+/);
  return ["-p", "build/wasm", ...flags.map((flag) => `--extra-arg=${flag}`)];
}

async function passes(file: string): Promise<boolean> {
  const stamp = `${CACHE}/${createHash("sha256")
    .update(JSON.stringify([SETTINGS, ...withIncludes(file)]))
    .digest("hex")}`;
  if (existsSync(stamp)) return true;
  console.log(`clang-tidy ${file}`);
  try {
    await promisify(execFile)("clang-tidy", ["--quiet", file, ...compileFlags(file)]);
  } catch (error) {
    const { stdout, message } = error as Error & { stdout?: string };
    console.error(stdout || message);
    return false;
  }
  writeFileSync(stamp, "");
  return true;
}

mkdirSync(CACHE, { recursive: true });
const files = ["src", "tests", "firmware", "examples"].flatMap((root) =>
  readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".cpp"))
    .map((name) => `${root}/${name}`),
);
/** A comparison with a library that is not installed cannot be compiled. */
const compiled = readFileSync("build/native/compile_commands.json", "utf8");
const lacksItsPeer = (file: string) => file.startsWith("tests/peers/") && !compiled.includes(file);

async function work(): Promise<void> {
  for (let file = files.pop(); file !== undefined; file = files.pop()) {
    if (!lacksItsPeer(file) && !(await passes(file))) process.exitCode = 1;
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, work));
