// The firmware in the emulator, and a reader of its frames that shares no code with the product's.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseHex } from "../../web/src/board/intel-hex";
import { makeChips } from "../../web/src/board/sensor-chips";
import { Uno } from "../../web/src/board/uno";

export const ARDUINO = process.env.ARDUINO_AVR ?? "/usr/share/arduino/hardware/arduino/avr";
/** Each gives its image as Intel HEX. */
export const BOOTLOADERS = {
  // Debian's own build of Optiboot overruns the flash by 20 bytes. This is the same source and options, placed lower.
  optiboot() {
    const elf = join(mkdtempSync(join(tmpdir(), "optiboot-")), "boot.elf");
    const flags = `-Os -fno-inline-small-functions -fno-split-wide-types -mmcu=atmega328p -DF_CPU=16000000L
      -DLED_START_FLASHES=3 -DBAUD_RATE=115200 -nostartfiles -nostdlib
      -Wl,--relax,--gc-sections,--section-start=.text=0x7c00,--section-start=.version=0x7ffe`;
    execFileSync("avr-gcc", [...flags.split(/\s+/), `${ARDUINO}/bootloaders/optiboot/optiboot.c`, "-o", elf]);
    execFileSync("avr-objcopy", ["-j", ".text", "-j", ".version", "-O", "ihex", elf]);
    return readFileSync(elf, "utf8");
  },
  oldNano: () => readFileSync(`${ARDUINO}/bootloaders/atmega/ATmegaBOOT_168_atmega328.hex`, "utf8"),
};
export const FIRMWARE = "build/firmware/firmware.hex";
export const FELT = [1.5, -3.25, 9.1, 0.5, -12.25, 30];

function crc(bytes) {
  let sum = 0xffff;
  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = (sum & 0x8000 ? (sum << 1) ^ 0x1021 : sum << 1) & 0xffff;
  }
  return sum;
}

export function command(...body) {
  const runs = Buffer.from([...body, crc(body) & 0xff, crc(body) >> 8])
    .toString("latin1")
    .split("\0");
  return [0, ...runs.flatMap((run) => [run.length + 1, ...Buffer.from(run, "latin1")]), 0];
}

function unstuffed(stuffed) {
  const bytes = [];
  for (let at = 0; at < stuffed.length; at += stuffed[at]) bytes.push(...stuffed.slice(at + 1, at + stuffed[at]), 0);
  const frame = Buffer.from(bytes.slice(0, -1));
  if (crc(frame.subarray(0, -2)) !== frame.readUInt16LE(frame.length - 2)) throw new Error("a frame fails its CRC");
  return frame;
}

export class Bench {
  infos = [];
  samples = [];
  /** The moments at which D8 rose. */
  triggers = [];
  bytes = [];

  constructor(board, { high = false, image = FIRMWARE } = {}) {
    this.chips = () => makeChips(board, () => FELT, high);
    this.wiring = { chips: this.chips(), heldFor: 0 };
    this.uno = new Uno(parseHex(readFileSync(image, "utf8")), this.wiring);
    this.uno.onPins = (levels) => levels & 1 && this.triggers.push(this.uno.seconds);
    let stuffed = [];
    this.uno.onByte = (byte) => {
      this.bytes.push(byte);
      if (byte !== 0) stuffed.push(byte);
      else if (stuffed.length > 0) this.take(unstuffed(stuffed));
      if (byte === 0) stuffed = [];
    };
  }

  take(frame) {
    if (frame[0] === 1) this.identity = frame[11];
    if (frame[0] === 1)
      this.infos.push({
        version: frame[1],
        sensor: frame[2],
        fault: frame[3],
        streaming: frame[4],
        rate: frame.readUInt16LE(5),
      });
    else
      this.samples.push({
        sequence: frame.readUInt16LE(1),
        micros: frame.readUInt32LE(3),
        triggers: frame.readUInt16LE(7),
        z: frame.readInt16LE(13),
      });
  }

  /** Gives the samples that came meanwhile. */
  run(seconds) {
    const before = this.samples.length;
    this.uno.run(seconds);
    return this.samples.slice(before);
  }

  get lost() {
    return this.samples
      .slice(1)
      .reduce((sum, { sequence }, i) => sum + ((sequence - this.samples[i].sequence - 1) & 0xffff), 0);
  }

  /** The largest error of one period, as a fraction. */
  get triggerError() {
    return this.triggers
      .slice(1)
      .reduce((worst, time, i) => Math.max(worst, Math.abs((time - this.triggers[i]) * 30 - 1)), 0);
  }
}
