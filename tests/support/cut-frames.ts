// Frames with a known motion, cut from a real waterfall. Nothing here shares code with the product.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { crc32, deflateSync } from "node:zlib";

export function seeded(seed) {
  let state = seed * 2654435761;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return (((t ^ (t >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
}

export function* xtfPackets(bytes) {
  for (let at = 1024; at < bytes.length; at += bytes.readUInt32LE(at + 10)) {
    yield bytes.subarray(at, at + bytes.readUInt32LE(at + 10));
  }
}

/** The pings of a two-channel XTF file as rows of `width` columns, scaled to a mean of 1. */
export function waterfallOf(path, width) {
  const bytes = readFileSync(path);
  const size = bytes.readUInt16LE(256 + 6);
  const rows = [];
  for (const packet of xtfPackets(bytes)) {
    if (packet[2] !== 0) continue;
    const count = packet.readUInt32LE(256 + 42);
    const row = new Float32Array(width);
    for (let i = 0; i < 2 * count; i++) {
      row[Math.floor((i * width) / (2 * count))] += packet.readUIntLE(320 + (i < count ? 0 : 64) + i * size, size);
    }
    rows.push(row);
  }
  const mean = rows.reduce((sum, row) => sum + row.reduce((a, b) => a + b), 0) / (rows.length * width);
  return rows.map((row) => row.map((value) => value / mean));
}

export function png(width, height, grey) {
  const chunk = (type, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const lines = Buffer.alloc((width + 1) * height);
  for (let y = 0; y < height; y++) lines.set(grey.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  const parts = [
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(lines, { level: 1 })),
    chunk("IEND", Buffer.alloc(0)),
  ];
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...parts]);
}

/** Seven-segment digits with no box behind them. */
function writeDigits(grey, width, left, top, digits) {
  const LIT = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];
  // prettier-ignore
  const BARS = [[0, 0, 9, 2], [7, 0, 2, 9], [7, 7, 2, 9], [0, 14, 9, 2], [0, 7, 2, 9], [0, 0, 2, 9], [0, 7, 9, 2]];
  [...digits].forEach((digit, place) => {
    for (const [x, y, across, down] of BARS.filter((_, bar) => (LIT[digit] >> bar) & 1)) {
      for (let row = top + y; row < top + y + down; row++) {
        const start = row * width + left + 12 * place + x;
        grey.fill(255, start, start + across);
      }
    }
  });
}

/**
 * Writes frame1.png ... and returns the offset of each in rows. Steps are uneven and not whole. Each frame
 * has its own exponential speckle on the pixel values, stripes of gain and of noise, fixed figures and a running clock.
 */
export function cutFrames(waterfall, folder, { height, step, seed }) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const random = seeded(seed);
  const width = waterfall[0].length;
  const offsets = [];
  for (let frame = 1, offset = 0; offset + height + 1 < waterfall.length; frame++, offset += step * (0.5 + random())) {
    const grey = new Uint8ClampedArray(width * height);
    const fraction = offset % 1;
    for (let y = 0; y < height; y++) {
      const row = Math.floor(offset) + height - 1 - y;
      const [gain, noise] = [0.6 + 0.8 * random(), random() < 0.08 ? 70 * random() : 0];
      for (let x = 0; x < width; x++) {
        const echo = waterfall[row][x] * (1 - fraction) + waterfall[row + 1][x] * fraction;
        grey[y * width + x] = 55 * echo * gain * -Math.log(random()) + noise;
      }
    }
    writeDigits(grey, width, 20, 10, "48445068827935141145");
    writeDigits(grey, width, width - 260, 10, "60030171035418207519");
    writeDigits(grey, width, width - 200, height - 30, String(20261220211308 + 7 * frame));
    writeFileSync(`${folder}/frame${frame}.png`, png(width, height, grey));
    offsets.push(offset);
  }
  return offsets;
}
