import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { Mpu6050 } from "../../web/src/board/sensor-chips";
import { ARDUINO, Bench, command, FELT } from "../support/arduino";
import { readRows, runLab } from "../support/cli";

const [IDENTIFY, START, STOP, SET_RATE] = [0x81, 0x82, 0x83, 0x84];
const [MISSING, STUCK] = [1, 2];

for (const [board, sensor, accelStep] of [
  ["sparkfun", 1, 0.039],
  ["mpu6050", 2, 0.0012],
]) {
  test(`${board}: ten minutes with no sample lost, a steady trigger, and right SI values`, () => {
    const bench = new Bench(board);
    bench.run(600);
    expect(bench.infos.at(-1)).toEqual({ version: 1, sensor, fault: 0, streaming: 1, rate: 120 });
    expect(bench.samples.length).toBeGreaterThan(71_960);
    expect(bench.lost).toBe(0);
    expect(bench.triggerError).toBeLessThan(0.001);
    // The last sample that fell on a trigger knows which one, and when.
    const last = bench.samples.findLast(({ triggers }, i) => triggers !== bench.samples[i - 1].triggers);
    expect(Math.abs(bench.triggers[last.triggers - 1] - last.micros / 1e6)).toBeLessThan(0.0005);

    const out = test.info().outputPath();
    writeFileSync(`${out}/capture.bin`, Buffer.from(bench.bytes));
    const { results, warnings } = runLab("imu", `${out}/capture.bin`, "--out", out);
    expect([results.samples, warnings]).toEqual([bench.samples.length, []]);
    expect(results.rate_hz).toBeCloseTo(120, 4);
    const row = readRows(`${out}/samples.csv`).at(-1);
    FELT.forEach((value, i) => expect(Math.abs(row[i + 1] - value)).toBeLessThan(i < 3 ? accelStep / 2 : 0.0007));
  });

  test(`${board}: found at its other address, and woken again after losing power`, () => {
    const bench = new Bench(board, { high: true });
    const { z } = bench.run(0.5).at(-1);
    expect(z).toBeGreaterThan(200);
    bench.wiring.chips = bench.chips();
    expect(bench.run(1).at(-1).z).toBe(z);
  });
}

test("it obeys each command, at every rate, and a change never disturbs the trigger", () => {
  const bench = new Bench("sparkfun");
  bench.run(0.3);
  for (let rate = 30; rate <= 360; rate += 30) {
    bench.uno.send(command(SET_RATE, rate & 0xff, rate >> 8));
    bench.run(0.31);
    expect(Math.abs(bench.run(2).length - 2 * rate)).toBeLessThanOrEqual(1);
  }
  expect(bench.triggerError).toBeLessThan(0.001);

  bench.uno.send([...command(SET_RATE, 100, 0), 0x55, 0x13, ...command(SET_RATE), ...command(STOP)]);
  bench.run(0.05);
  expect(bench.run(1)).toEqual([]);
  const heard = bench.infos.length;
  bench.uno.send([...command(IDENTIFY), ...command(IDENTIFY)]);
  bench.run(0.01);
  expect(bench.infos.length).toBeGreaterThanOrEqual(heard + 2);
  expect(bench.infos.at(-1)).toMatchObject({ streaming: 0, rate: 360 });
  bench.uno.send(command(START));
  expect(bench.run(0.1).length).toBeGreaterThan(30);
});

test("a missing sensor and a stuck bus are reported and outlived", () => {
  const bench = new Bench("mpu6050");
  bench.wiring.chips = [];
  for (const [wiring, fault] of [
    [{}, MISSING],
    [{ chips: bench.chips() }, 0],
    [{ heldFor: Infinity }, STUCK],
    [{ heldFor: 0 }, 0],
    [{ heldFor: 7 }, 0], // left in mid-byte, until the firmware clocks it free
    [{ chips: [] }, MISSING],
  ]) {
    Object.assign(bench.wiring, wiring);
    bench.run(1.3);
    expect([bench.run(0.5).length > 55, bench.infos.at(-1).fault]).toEqual([fault === 0, fault]);
  }
  expect(bench.triggerError).toBeLessThan(0.001);
  expect(bench.triggers.length).toBeGreaterThan(320);
});

test("the sketch also builds and runs on the Arduino core, as in the IDE", () => {
  test.skip(!existsSync(ARDUINO), "the Arduino AVR core is not installed: set ARDUINO_AVR");
  const [core, elf] = [`${ARDUINO}/cores/arduino`, test.info().outputPath("sketch.elf")];
  const flags = [
    "-mmcu=atmega328p",
    "-DF_CPU=16000000L",
    "-DDECIMAL_DIG=9",
    "-Os",
    "-flto",
    `-I${core}`,
    `-I${ARDUINO}/variants/standard`,
  ];
  const sources = ["main.cpp", "wiring.c", "hooks.c"].map((file) => `${core}/${file}`);
  execFileSync("avr-gcc", [
    ...flags,
    "-std=gnu++11",
    "-w",
    "-include",
    "Arduino.h",
    ...sources,
    "-xc++",
    "firmware/driftlab_imu/driftlab_imu.ino",
    "-o",
    elf,
  ]);
  execFileSync("avr-objcopy", ["-O", "ihex", elf, `${elf}.hex`]);
  const bench = new Bench("mpu6050", { image: `${elf}.hex` });
  expect(bench.run(5).length).toBeGreaterThan(570);
  expect([bench.lost, bench.triggerError < 0.001]).toEqual([0, true]);
});

/** A bench with a part that gives this WHO_AM_I. */
function benchWith(identity, sense = () => FELT) {
  const bench = new Bench("mpu6050");
  bench.wiring.chips = [new Mpu6050(0x68, sense, identity)];
  return bench;
}
const Z_COUNTS = Math.round((FELT[2] / 9.80665) * 8192);

test("a part that is sold as an MPU-6050 is driven if it feels gravity, and is named if it does not", () => {
  for (const identity of [0x98, 0x78, 0x72]) expect(benchWith(identity).run(1).at(-1).z).toBe(Z_COUNTS);
  const other = benchWith(0xea, () => [0, 0, 0, 0, 0, 0]);
  expect(other.run(2)).toEqual([]);
  expect([other.infos.at(-1).fault, other.identity]).toEqual([MISSING, 0xea]);
});

test("an MPU-6500 has its accelerometer filtered, and never gives a wrong range after losing power", () => {
  const bench = benchWith(0x70);
  bench.run(1.1);
  expect(bench.wiring.chips[0].registers[0x1d]).toBe(3);
  bench.wiring.chips = [new Mpu6050(0x68, () => FELT, 0x70)];
  expect([...new Set(bench.run(2).map(({ z }) => z))]).toEqual([Z_COUNTS]);
});

test("what another sketch left in the sensor is undone", () => {
  const bench = benchWith(0x68);
  bench.wiring.chips[0].registers[0x6c] = 0x3f;
  expect(bench.run(1).at(-1).z).toBe(Z_COUNTS);
});

test("a build for another chip or clock stops, and names the portable sketch", () => {
  for (const flags of [
    ["-mmcu=atmega2560", "-DF_CPU=16000000UL"],
    ["-mmcu=atmega328p", "-DF_CPU=8000000UL"],
  ]) {
    const { status, stderr } = spawnSync("avr-g++", [...flags, "-std=gnu++11", "-E", "firmware/main.cpp"]);
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/#error.*portable/)]);
  }
});
