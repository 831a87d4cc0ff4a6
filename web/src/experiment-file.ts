// An experiment as a file. docs/interface.md has the format.

import type { NamedFile, Opened, Request } from "./protocol";

const FORMAT = "driftlab-experiment";
const VERSION = 1;
const LARGEST = 2_000_000;

/** With every parameter, so that it means the same if a default changes. */
export function toExperimentFile(lab: string, { preset, seed, parameters, sweep }: Opened, moves: string): string {
  const extras = {
    sweep: sweep.length > 0 ? Object.fromEntries(sweep) : undefined,
    moves: moves ? (JSON.parse(moves) as unknown) : undefined,
  };
  return `${JSON.stringify({ format: FORMAT, version: VERSION, lab, preset, seed, parameters, ...extras }, null, 2)}\n`;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A results.json names its experiment too, and so opens like one. */
export function parseExperimentFile(name: string, text: string): Request {
  const refuse = (cause: string, remedy = "Open a file that “Save experiment” made") =>
    new Error(`${name}: ${cause}. ${remedy}.`);
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch (error) {
    throw refuse(`it is not sound JSON (${(error as Error).message})`);
  }
  if (!isRecord(file) || (file.format !== FORMAT && !("results" in file)))
    throw refuse("it is not a Driftlab experiment");
  const { version = VERSION, lab, preset, seed, parameters, sweep = {}, moves } = file;
  if (version !== VERSION)
    throw refuse(
      `it has the version ${JSON.stringify(version)}, and this page reads ${String(VERSION)}`,
      "Open it with a newer Driftlab",
    );
  if (
    typeof lab !== "string" ||
    typeof preset !== "string" ||
    typeof seed !== "number" ||
    !isRecord(parameters) ||
    !isRecord(sweep)
  )
    throw refuse("its lab, preset, seed or parameters are missing or malformed");
  const settings = Object.entries({ ...parameters, ...sweep }).map(([key, value]): [string, string] => {
    if (typeof value !== "string" && typeof value !== "number" && typeof value !== "boolean")
      throw refuse(`${key} is not a number, a switch or text`);
    return [key, String(value)];
  });
  if (moves !== undefined) settings.push(["moves", JSON.stringify(moves)]);
  return { lab, preset, seed: String(seed), settings };
}

export const isExperimentFile = ({ name }: NamedFile) => /\.json$/i.test(name);

export async function readExperimentFile({ name, blob }: NamedFile): Promise<Request> {
  if (blob.size > LARGEST) throw new Error(`${name}: it is over 2 MB, and so no experiment. Choose another file.`);
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return parseExperimentFile(name, new TextDecoder(encoding).decode(bytes));
}
