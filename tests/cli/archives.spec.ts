// Archives as tar, gzip and CMake's libarchive write them.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { driftlab, runLab } from "../support/cli";

/** A simulated laser run, in a folder whose name is too long for a plain tar header. */
function recording() {
  const root = test.info().outputPath();
  const name = "a-long-name-".repeat(11);
  runLab("laser", "--set", "scans=60", "--out", `${root}/out`);
  mkdirSync(`${root}/${name}/__MACOSX`, { recursive: true });
  for (const file of ["scans.log", "floor.yaml", "floor.pgm", "truth.csv"])
    cpSync(`${root}/out/${file}`, `${root}/${name}/${file}`);
  const plain = runLab("laser", `${root}/${name}`);
  for (const litter of ["__MACOSX/scans.log", ".DS_Store"]) writeFileSync(`${root}/${name}/${litter}`, "\0\0");
  const pack = (archive, command, ...flags) => {
    execFileSync(command, [...flags, name], { cwd: root });
    return `${root}/${archive}`;
  };
  return { root, name, plain, pack };
}

const zipped = (pack) => pack("run.zip", "cmake", "-E", "tar", "cf", "run.zip", "--format=zip");

test("a run gives the same from a zip, a tar or a gzip file as from its folder", () => {
  const { root, plain, pack } = recording();
  writeFileSync(`${root}/scans.log.gz`, gzipSync(readFileSync(`${root}/out/scans.log`)));
  const parts = ["scans.log", "floor.yaml", "floor.pgm", "truth.csv"].map((file) => `out/${file}`);
  execFileSync("tar", ["--format=ustar", "-cf", "ustar.tar", ...parts], { cwd: root });
  for (const files of [
    [zipped(pack)],
    [pack("gnu.tar", "tar", "--format=gnu", "-cf", "gnu.tar")],
    [`${root}/ustar.tar`],
    [pack("pax.tgz", "tar", "--format=pax", "-czf", "pax.tgz")],
    [`${root}/scans.log.gz`, `${root}/out/floor.yaml`, `${root}/out/truth.csv`],
  ]) {
    const { results, warnings } = runLab("laser", ...files);
    expect([results, warnings], files[0]).toEqual([plain.results, plain.warnings]);
  }
});

test("an archive beside its own files is left out", () => {
  const { root, plain, pack } = recording();
  cpSync(zipped(pack), `${root}/out/run.zip`);
  const { results, warnings } = runLab("laser", `${root}/out`);
  expect(results.rmse_m).toBe(plain.results.rmse_m);
  expect(warnings.join()).toContain("run.zip was left out");
  expect(warnings.join()).toMatch(/tour\.mcap was left out, and \S*scans\.log was read/);
});

test("a damaged archive and a spreadsheet are refused", () => {
  const { root, name, pack } = recording();
  for (const archive of [zipped(pack), pack("a.tar", "tar", "-cf", "a.tar"), pack("a.tgz", "tar", "-czf", "a.tgz")]) {
    const bytes = readFileSync(archive);
    writeFileSync(`${root}/cut`, bytes.subarray(0, bytes.length / 2 + 7));
    expect(driftlab("run", "laser", `${root}/cut`).stderr).toMatch(/cut: it is .*damaged or cut short/);
  }
  const flipped = readFileSync(`${root}/run.zip`);
  flipped[flipped.indexOf(`${name}/scans.log`) + 3000] ^= 1;
  writeFileSync(`${root}/flipped.zip`, flipped);
  expect(driftlab("run", "laser", `${root}/flipped.zip`).stderr).toContain("scans.log: it is damaged");

  writeFileSync(`${root}/[Content_Types].xml`, "<Types/>");
  pack("book.xlsx", "cmake", "-E", "tar", "cf", "book.xlsx", "--format=zip", "[Content_Types].xml");
  expect(driftlab("run", "imu", `${root}/book.xlsx`).stderr).toContain("Save the table as CSV");
});
