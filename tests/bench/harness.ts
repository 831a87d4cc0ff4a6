import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { context } from "esbuild";
import { launchOptions } from "../support/browser";
import { DRIFTLAB } from "../support/cli";

/** The seconds and peak megabytes of one run. Memory comes from /proc, and is NaN where there is none. */
export async function measure(...args) {
  const start = performance.now();
  const child = spawn(DRIFTLAB, ["run", ...args], { stdio: "ignore" });
  let megabytes = NaN;
  const watch = setInterval(() => {
    try {
      megabytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) * 1.024e-3;
    } catch {
      // It has just ended.
    }
  }, 10);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  if (code !== 0) throw new Error(`driftlab ${args.join(" ")} failed`);
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

export async function withServer(use) {
  const server = await context({ logLevel: "silent" });
  const { port } = await server.serve({ servedir: "build", host: "127.0.0.1" });
  try {
    return await use(`http://127.0.0.1:${port}`);
  } finally {
    await server.dispose();
  }
}

export const withPage = (use) =>
  withServer(async (origin) => {
    const browser = await chromium.launch(launchOptions());
    try {
      return await use(await browser.newPage({ viewport: { width: 1366, height: 768 } }), origin, browser);
    } finally {
      await browser.close();
    }
  });

/** What a program in tests/bench prints: a line of JSON for each measurement. */
export const nativeLines = (name) =>
  execFileSync(`build/native/tests/${name}`, { encoding: "utf8" }).trim().split("\n");

/** The same from its WebAssembly build, in Chromium. */
export const browserLines = (name, count) =>
  withPage(async (page) => {
    const lines = [];
    page.on("console", (message) => message.text().startsWith("{") && lines.push(message.text()));
    await page.addScriptTag({ path: `build/wasm/tests/${name}.js` });
    while (lines.length < count) await page.waitForEvent("console", { timeout: 300_000 });
    return lines;
  });

/** Loads files on the page and lets it run. Memory is the peak of the tab's process, which holds the engine. */
export function onThePage(lab, files) {
  return withPage(async (page, origin, browser) => {
    await page.goto(`${origin}/site/#/${lab}`);
    await page.waitForSelector("body[data-state=running]");
    const start = performance.now();
    await page.locator("#files").setInputFiles(files);
    await page.waitForFunction(() => document.querySelector("#preset").value === "files");
    await page.waitForSelector("body[data-state=finished]", { timeout: 0 });
    const seconds = (performance.now() - start) / 1000;
    const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    const peak = ({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) * 1.024e-3;
    const megabytes = Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peak));
    return { seconds, megabytes, summary: await page.locator("#summary").textContent() };
  });
}
