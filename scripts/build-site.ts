// Assembles build/site from web/, the lessons, and the WebAssembly modules in build/wasm.

import { copyFile, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import subsetFont from "subset-font";

const SITE = "build/site";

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
async function writeFont(weight: string): Promise<void> {
  const text = GLYPHS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i)),
  ).join("");
  const source = await readFile(`node_modules/inter-ui/web/Inter-${weight}.woff2`);
  await writeFile(
    `${SITE}/inter-${weight.toLowerCase()}.ttf`,
    await subsetFont(source, text, { targetFormat: "sfnt" }),
  );
}

async function readLessons(): Promise<Record<string, string>> {
  const lessons: Record<string, string> = {};
  for (const file of await readdir("assets/lessons"))
    lessons[basename(file, ".html")] = await readFile(`assets/lessons/${file}`, "utf8");
  return lessons;
}

/** The modules of web/src/modules.d.ts. */
const builtModules: Plugin = {
  name: "built-modules",
  setup(bundle) {
    bundle.onResolve({ filter: /^driftlab:(engine|viewer)$/ }, ({ path }) => ({
      path: resolve(`build/wasm/${path.slice("driftlab:".length)}.js`),
    }));
    bundle.onResolve({ filter: /^driftlab:lessons$/ }, ({ path }) => ({ path, namespace: "lessons" }));
    bundle.onLoad({ filter: /./, namespace: "lessons" }, async () => ({
      contents: JSON.stringify(await readLessons()),
      loader: "json",
    }));
  },
};

await rm(SITE, { recursive: true, force: true });
await mkdir(SITE, { recursive: true });
await Promise.all([
  build({
    entryPoints: ["web/src/main.ts", "web/src/worker.ts", "web/src/video-worker.ts"],
    outdir: SITE,
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    plugins: [builtModules],
  }),
  ...[
    "web/index.html",
    "web/style.css",
    "web/icon.svg",
    "build/wasm/engine.wasm",
    "build/wasm/viewer.wasm",
    "build/firmware/firmware.hex",
  ].map((file) => copyFile(file, `${SITE}/${basename(file)}`)),
  copyFile("node_modules/inter-ui/LICENSE.txt", `${SITE}/inter-licence.txt`),
  copyFile("node_modules/mediabunny/LICENSE", `${SITE}/mediabunny-licence.txt`),
  copyFile("node_modules/avr8js/LICENSE", `${SITE}/avr8js-licence.txt`),
  writeFont("Regular"),
  writeFont("SemiBold"),
]);
