import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { labIds } from "../support/cli";
import { withPage } from "./harness";
import { atMost, median, printTable } from "./report";

const LABS = labIds();
/** For how long the page runs lab after lab, after the switches. */
const MINUTES = Number(process.env.DRIFTLAB_MINUTES ?? 2);

async function secondsToMove(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.waitForTimeout(2000); // A new window has work of its own, which is not the site's.
  await page.goto(address);
  const moving = () =>
    window.driftlab?.inspect?.().status?.time > 0 && window.driftlab.inspect().pictures > 1 && performance.now();
  const milliseconds = await (await page.waitForFunction(moving)).jsonValue();
  await page.close();
  return milliseconds / 1000;
}

async function memory(page) {
  const browser = await page.context().newCDPSession(page);
  await browser.send("HeapProfiler.collectGarbage");
  const { engine, viewer } = await page.evaluate(() => window.driftlab.memory());
  return [engine, viewer, (await browser.send("Runtime.getHeapUsage")).usedSize].map((bytes) => bytes / 1e6);
}

export async function site() {
  const files = readdirSync("build/site", { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const size = files.reduce(
    (sum, file) => sum + gzipSync(readFileSync(`${file.parentPath ?? file.path}/${file.name}`)).length / 1e6,
    0,
  );
  await withPage(async (page, origin, browser) => {
    const starts = [];
    for (const lab of ["", ...LABS]) {
      const tries = [];
      while (tries.length < 3) tries.push(await secondsToMove(browser, `${origin}/site/#/${lab}`));
      starts.push(median(tries));
    }
    printTable(
      "The site",
      ["measure", "value", "target"],
      [
        ["all files gzipped, MB", size, atMost(size, 4)],
        ["s from opening to motion, home page, nothing cached", starts[0], atMost(starts[0], 2)],
        ["the same, median of the labs", median(starts.slice(1)), ""],
        [
          `the same, slowest lab (\`${["home", ...LABS][starts.indexOf(Math.max(...starts))]}\`)`,
          Math.max(...starts),
          atMost(Math.max(...starts), 2),
        ],
      ],
    );

    await page.goto(`${origin}/site/#/kalman`);
    let switches = 0;
    const next = async () => {
      const lab = LABS[switches++ % LABS.length];
      await page.evaluate((id) => (location.hash = `#/${id}`), lab);
      await page.waitForURL(new RegExp(`${lab}\\?preset`));
    };
    const rows = [];
    for (const until of [24, 100, 200]) {
      while (switches < until) await next().then(() => page.waitForTimeout(100));
      rows.push([`after ${until} switches of lab`, ...(await memory(page))]);
    }
    for (const half of [1, 2]) {
      for (const end = Date.now() + MINUTES * 30_000; Date.now() < end;) {
        await next();
        await page.waitForSelector("body[data-state=finished]", { timeout: 30_000 }).catch(() => undefined);
      }
      rows.push([`then ${(MINUTES * half) / 2} minutes of running lab after lab`, ...(await memory(page))]);
    }
    printTable("Memory in MB", ["when", "engine's heap", "viewer's heap", "page's scripts"], rows);
  });
}
