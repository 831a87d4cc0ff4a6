import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { portableSketch } from "../../scripts/site/sketch";
import { ARDUINO, Bench, command } from "../support/arduino";

test.skip(!existsSync(ARDUINO), "the Arduino AVR core is not installed: set ARDUINO_AVR");

/** Builds the sketch that the page offers, with the whole core and Wire, as the IDE does. Gives its image. */
function buildFor(chip, variant, ...defines) {
  const [core, wire, out] = [`${ARDUINO}/cores/arduino`, `${ARDUINO}/libraries/Wire/src`, test.info().outputPath()];
  const flags = [
    `-mmcu=${chip}`,
    "-DF_CPU=16000000L",
    "-DDECIMAL_DIG=9",
    "-DARDUINO=10819",
    "-Os",
    "-flto",
    ...defines,
  ];
  flags.push(...[core, wire, `${ARDUINO}/variants/${variant}`].map((folder) => `-I${folder}`));
  const ofCore = (ending) => readdirSync(core).flatMap((name) => (name.endsWith(ending) ? [`${core}/${name}`] : []));
  const run = (tool, ...args) => execFileSync(tool, args, { cwd: `${out}/core` });
  const cpp = [...flags, "-std=gnu++11", "-fno-exceptions", "-fno-threadsafe-statics"];
  mkdirSync(`${out}/core`);
  run("avr-gcc", ...flags, "-w", "-c", ...ofCore(".c"), `${wire}/utility/twi.c`);
  run("avr-g++", ...cpp, "-w", "-fpermissive", "-c", ...ofCore(".cpp"), `${wire}/Wire.cpp`);
  run("avr-gcc-ar", "rcs", "../core.a", ...readdirSync(`${out}/core`));
  const sketch = `${out}/driftlab_portable.ino`;
  writeFileSync(sketch, portableSketch());
  run("avr-g++", ...cpp, "-Wall", "-Werror", "-c", "-xc++", sketch, "-o", "../sketch.o");
  run("avr-gcc", ...flags, "-w", "-Wl,--gc-sections", "../sketch.o", "../core.a", "-o", "../sketch.elf");
  run("avr-objcopy", "-O", "ihex", "-R", ".eeprom", "../sketch.elf", "../sketch.hex");
  return `${out}/sketch.hex`;
}

test("the portable sketch streams from an Uno, obeys commands, and outlives a missing sensor", () => {
  const image = buildFor("atmega328p", "standard");
  for (const [board, sensor] of [
    ["sparkfun", 1],
    ["mpu6050", 2],
  ]) {
    const bench = new Bench(board, { image });
    bench.run(1);
    expect(Math.abs(bench.run(10).length - 1200)).toBeLessThanOrEqual(1);
    expect(bench.infos.at(-1)).toEqual({ version: 1, sensor, fault: 0, streaming: 1, rate: 120 });
    expect([bench.lost, bench.samples.at(-1).z > 200]).toEqual([0, true]);
    bench.triggers = [];
    bench.run(2);
    expect([bench.triggers.length, bench.triggerError < 0.02]).toEqual([60, true]);
    bench.uno.send(command(0x84, 240, 0));
    bench.run(0.5);
    expect(Math.abs(bench.run(1).length - 240)).toBeLessThanOrEqual(1);
    bench.wiring.chips = [];
    bench.run(1.2);
    expect(bench.infos.at(-1).fault).toBe(1);
    bench.wiring.chips = bench.chips();
    expect(bench.run(2).length).toBeGreaterThan(240);
  }
});

test("the portable sketch builds for a Mega", () => {
  expect(existsSync(buildFor("atmega2560", "mega"))).toBe(true);
});

test("the portable sketch builds for a Leonardo", () => {
  expect(existsSync(buildFor("atmega32u4", "leonardo", "-DUSB_VID=0x2341", "-DUSB_PID=0x8036"))).toBe(true);
});
