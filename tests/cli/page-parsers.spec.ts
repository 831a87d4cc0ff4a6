// The page's own parsers, on seeded mutations of sound input. They may refuse it, but only in their own words.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { formatAddress, parseAddress } from "../../web/src/address";
import { parseHex } from "../../web/src/board/intel-hex";
import { parseExperimentFile, readExperimentFile, toExperimentFile } from "../../web/src/experiment-file";

const PIECES = [
  "",
  '"',
  "{",
  "]",
  ",",
  "%",
  "%E0",
  "#",
  "&",
  "=",
  "?",
  "null",
  "1e999",
  "FF",
  ":",
  "\n",
  "\u0000",
  "😀",
  "<b>",
];

function* mutations(text, count) {
  let state = 1;
  const random = (below) => (state = (state * 48271) % 2147483647) % below;
  for (let i = 0; i < count; i++) {
    let mutated = text;
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const at = random(mutated.length + 1);
      mutated = mutated.slice(0, at) + PIECES[random(PIECES.length)] + mutated.slice(at + random(6));
    }
    yield mutated;
  }
}

function refusals(parse, inputs) {
  const messages = [];
  for (const input of inputs) {
    try {
      parse(input);
    } catch (error) {
      messages.push(error.message);
    }
  }
  return messages;
}

const SAVED = toExperimentFile(
  "adaptive",
  { preset: "free", seed: 3, parameters: { current: 1, stretch: true, start: "a;b" }, sweep: [["sweep", "steps=5,9"]] },
  '[[1,"steer",0,1]]',
);

test("any text in a link comes back as it was", () => {
  for (const text of mutations("1,2;3 4+5", 3000)) {
    const request = { lab: "explore", preset: "tank", seed: "1", settings: [["obstacles", text.toWellFormed()]] };
    if (JSON.stringify(parseAddress(formatAddress(request, { mode: "embed" })).request) !== JSON.stringify(request))
      throw new Error(text);
  }
  expect(refusals(parseAddress, mutations("#/adaptive?preset=free&seed=2&view=embed", 3000))).toEqual([]);
});

test("an experiment file is read whole in any encoding, or refused by name", async () => {
  const request = parseExperimentFile("a.json", SAVED);
  expect(request.settings).toEqual([
    ["current", "1"],
    ["stretch", "true"],
    ["start", "a;b"],
    ["sweep", "steps=5,9"],
    ["moves", '[[1,"steer",0,1]]'],
  ]);
  for (const encoding of ["utf8", "utf16le"]) {
    const blob = new Blob([Buffer.from(`\ufeff${SAVED.replaceAll("\n", "\r\n")}`, encoding)]);
    expect(await readExperimentFile({ name: "a.json", blob })).toEqual(request);
  }
  expect(() => parseExperimentFile("a.json", SAVED.replace('"version": 1', '"version": 2'))).toThrow(/newer Driftlab/);
  const messages = refusals((text) => parseExperimentFile("a.json", text), mutations(SAVED, 5000));
  expect(messages.length).toBeGreaterThan(1000);
  expect(messages.filter((message) => !message.startsWith("a.json: "))).toEqual([]);
});

test("a damaged firmware image is called so", () => {
  const lines = readFileSync("build/firmware/firmware.hex", "utf8").trim().split(/\s+/);
  const beyond = ":01FFFF000001\n:00000001FF";
  const messages = refusals(parseHex, [beyond, ...mutations([...lines.slice(0, 3), lines.at(-1)].join("\n"), 3000)]);
  expect(new Set(messages.map((message) => message.slice(0, 29)))).toEqual(new Set(["The firmware image is damaged"]));
});
