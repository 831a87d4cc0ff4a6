// The release archives and the CMake package, used outside the checkout. `./run test` makes the archives first.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";

let folder;
let native;
// With this base, ccache finds its objects again in each new folder.
const run = (command, ...args) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8", env: { ...process.env, CCACHE_BASEDIR: folder } });

test.beforeAll(() => {
  folder = mkdtempSync(`${tmpdir()}/driftlab-`);
  for (const archive of readdirSync("build/package")) run("tar", "-xzf", resolve("build/package", archive));
  native = `${folder}/${readdirSync(folder).find((name) => name !== "driftlab-site")}`;
});
test.afterAll(() => rmSync(folder, { recursive: true }));

function buildOutside(name, ...flags) {
  run("cmake", "-S", `${native}/examples/outside`, "-B", name, "-G", "Ninja", ...flags);
  run("cmake", "--build", name, "--target", "outside");
  return run(`${folder}/${name}/outside`);
}

test("the native archive runs a lab and a sweep, and holds the firmware and the licences", () => {
  expect(JSON.parse(run(`${native}/driftlab`, "run", "adaptive")).results.rmse_m).toBeLessThan(2);
  const { results } = JSON.parse(
    run(`${native}/driftlab`, "sweep", "kalman", "--vary", "fix_noise=0.3:5:4", "--seeds", "8", "--out", "swept"),
  );
  expect(results.means.rmse_m[3].low).toBeGreaterThan(results.means.rmse_m[0].high);
  expect(readdirSync(`${folder}/swept`)).toEqual(["means.csv", "runs.csv", "sweep.svg"]);
  expect(readFileSync(`${native}/firmware.hex`, "utf8")).toMatch(/^:10/);
  for (const name of ["opencv", "imgui", "httplib", "tiff", "zlib", "eigen3", "katex", "driftlab"])
    expect(readFileSync(`${native}/licences/${name}.txt`, "utf8").length).toBeGreaterThan(500);
});

for (const [what, site] of [
  ["its own site", []],
  ["the site's archive", ["driftlab-site"]],
]) {
  test(`driftlab serve serves ${what}, and a lab runs from there`, async ({ page }) => {
    const server = spawn(`${native}/driftlab`, ["serve", ...site], { cwd: folder });
    try {
      const [address, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(String(await once(server.stdout, "data")));
      await page.goto(`${address}#/kalman?preset=straight`);
      await expect(page.locator("#summary")).toContainText("from the truth");
      expect(() => run(`${native}/driftlab`, "serve", "--port", port)).toThrow(/in use/);
    } finally {
      server.kill();
    }
  });
}

test("the whole site is at most 4 MB gzipped", () => {
  const files = readdirSync(`${folder}/driftlab-site`, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const sizes = files.map((file) => gzipSync(readFileSync(`${file.parentPath ?? file.path}/${file.name}`)).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(4e6);
});

test("an outside project finds the core in the native archive", () => {
  expect(buildOutside("found", `-DCMAKE_PREFIX_PATH=${native}`)).toContain("x = 50.000 m");
});

test("an outside project fetches the core from a git URL", () => {
  test.setTimeout(900_000);
  for (const name of ["CMakeLists.txt", "cmake", "src"])
    cpSync(name, `${folder}/repository/${name}`, { recursive: true });
  const git = (...args) =>
    run("git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args);
  git("init", "-q", "-b", "main");
  git("add", ".");
  git("commit", "-qm", "The working tree");
  expect(buildOutside("fetched", `-DDRIFTLAB_GIT=file://${folder}/repository`)).toContain("x = 50.000 m");
});
