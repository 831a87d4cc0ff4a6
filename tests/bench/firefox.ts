// Each lab's default in the system's Firefox, which has WebGL only on a display: xvfb-run gives it one.

import { spawnSync } from "node:child_process";
import playwright from "playwright-core";
import { labIds } from "../support/cli";
import { withServer } from "./harness";
import { printTable } from "./report";

async function tryLab(browser, address) {
  const page = await browser.newPage();
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(address);
  const moved = await page
    .waitForFunction("window.driftlab?.inspect?.().status?.time > 0 && window.driftlab.inspect().pictures > 10")
    .then(
      () => "yes",
      () => "NO",
    );
  if (await page.locator("#message").isVisible()) errors.push(await page.locator("#message").innerText());
  await page.close();
  return [moved, errors.join("; ") || "none"];
}

export async function firefox() {
  const search = "command -v firefox-esr || command -v firefox";
  const executablePath = spawnSync("sh", ["-c", search], { encoding: "utf8" }).stdout.trim();
  if (!executablePath || !process.env.DISPLAY) {
    console.log("\nNo Firefox, or no display: install firefox-esr and xvfb, and run xvfb-run ./run bench firefox");
    return;
  }
  // Playwright's public launcher drives only its own patched build.
  const browser = await playwright._bidiFirefox.launch({ executablePath, headless: false });
  const rows = [];
  try {
    await withServer(async (origin) => {
      for (const lab of labIds()) rows.push([lab, ...(await tryLab(browser, `${origin}/site/#/${lab}`))]);
    });
    printTable(`Firefox ${browser.version()}`, ["lab", "moves", "errors"], rows);
  } finally {
    await browser.close();
  }
}
