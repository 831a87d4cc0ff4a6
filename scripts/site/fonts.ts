import { readFile } from "node:fs/promises";
import subsetFont from "subset-font";

/** The ranges of src/viewer/theme.cpp. */
const GLYPHS: [first: number, last: number][] = [
  [0x20, 0xff],
  [0x391, 0x3c9],
  [0x2013, 0x2026],
  [0x2190, 0x2193],
  [0x2212, 0x2212],
  [0x221a, 0x221a],
];

/** ImGui reads TrueType, and the package has WOFF2. */
export async function interFont(weight: string): Promise<Uint8Array> {
  const text = GLYPHS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i)),
  ).join("");
  return subsetFont(await readFile(`node_modules/inter-ui/web/Inter-${weight}.woff2`), text, { targetFormat: "sfnt" });
}

/** KaTeX's style sheet and the few of its fonts that the lessons need, by their names in the site. */
export async function equationFiles(): Promise<[string, string | Uint8Array][]> {
  const fonts = [
    "Main-Regular",
    "Math-Italic",
    "Size1-Regular",
    "Size2-Regular",
    "Size3-Regular",
    "Caligraphic-Regular",
  ].map((name) => `fonts/KaTeX_${name}.woff2`);
  const sheet = (await readFile("node_modules/katex/dist/katex.min.css", "utf8")).replace(
    /@font-face\{.*?\}/g,
    (rule) => {
      const font = fonts.find((name) => rule.includes(name));
      return font ? rule.replace(/src:[^;}]*/, `src:url(${font})`) : "";
    },
  );
  const files = fonts.map(async (name): Promise<[string, Uint8Array]> => [
    name,
    await readFile(`node_modules/katex/dist/${name}`),
  ]);
  return [["equations.css", sheet], ...(await Promise.all(files))];
}
