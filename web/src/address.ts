// The page's address holds the experiment: #/adaptive?preset=noise-jump&seed=3&particles=2000

import type { Request } from "./protocol";

export function parseAddress(hash: string): Request {
  const [, lab = "", query = ""] = /^#?\/?([^?]*?)\/?(?:\?(.*))?$/s.exec(hash) ?? [];
  const fields = new URLSearchParams(query);
  return {
    lab,
    preset: fields.get("preset") ?? "",
    seed: fields.get("seed") ?? "",
    settings: [...fields].filter(([key]) => key !== "preset" && key !== "seed"),
  };
}

export function formatAddress({ lab, preset, seed, settings }: Request): string {
  const query = new URLSearchParams([["preset", preset], ["seed", seed], ...settings]).toString();
  // Commas and semicolons are legal here, and easier to read as they are.
  return `#/${lab}?${query.replaceAll("%2C", ",").replaceAll("%3B", ";")}`;
}
