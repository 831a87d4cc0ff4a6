// The page's address holds the experiment: #/adaptive?preset=noise-jump&seed=3&particles=2000

import type { Request } from "./protocol";

/** How the page shows it. */
export interface Display {
  mode: "" | "embed" | "present";
  /** The tab to open. It does not stay in the address. */
  tab: string;
}

const NOT_SETTINGS = ["preset", "seed", "view", "tab"];

export function parseAddress(hash: string): { request: Request; display: Display } {
  const [, lab = "", query = ""] = /^#?\/?([^?]*?)\/?(?:\?(.*))?$/s.exec(hash) ?? [];
  const fields = new URLSearchParams(query);
  const mode = fields.get("view");
  return {
    request: {
      lab,
      preset: fields.get("preset") ?? "",
      seed: fields.get("seed") ?? "",
      settings: [...fields].filter(([key]) => !NOT_SETTINGS.includes(key)),
    },
    display: { mode: mode === "embed" || mode === "present" ? mode : "", tab: fields.get("tab") ?? "" },
  };
}

export function formatAddress(
  { lab, preset, seed, settings }: Request,
  { mode = "", tab = "" }: Partial<Display> = {},
): string {
  const display = [
    ["view", mode],
    ["tab", tab],
  ].filter(([, value]) => value !== "");
  const query = new URLSearchParams([["preset", preset], ["seed", seed], ...settings, ...display]).toString();
  // Commas and semicolons are legal here, and easier to read as they are.
  return `#/${lab}?${query.replaceAll("%2C", ",").replaceAll("%3B", ";")}`;
}
