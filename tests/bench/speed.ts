import { asFlags, DATA, missingData, runAdaptive } from "../support/cli";
import { browserLines, measure, nativeLines, withPage } from "./harness";
import { atLeast, atMost, median, printTable, range } from "./report";

function kernelRows(build, lines) {
  return lines.map((line) => {
    const { sensor, plain, vectorised, errors } = JSON.parse(line);
    if (!errors.every((error) => error < 2)) throw new Error(`a filter lost the robot: ${line}`);
    return [build, sensor, plain, vectorised, plain / vectorised, atLeast(plain / vectorised, 3)];
  });
}

export async function kernels() {
  const native = nativeLines("filter_bench");
  const wasm = await browserLines("filter_bench", native.length);
  printTable(
    "One filter step with five sightings, ns a particle",
    ["build", "sensor", "plain", "vectorised", "ratio", "target"],
    [...kernelRows("native", native), ...kernelRows("WebAssembly", wasm)],
  );
}

export async function scaling() {
  const rows = [];
  if (!missingData("mrclam6")) {
    const runs = [];
    for (const robot of range(5))
      runs.push(await measure("adaptive", `${DATA}/mrclam6`, ...asFlags({ robot, learning: "batch" })));
    const [seconds, megabytes] = ["seconds", "megabytes"].map((key) => Math.max(...runs.map((run) => run[key])));
    rows.push(
      ["MRCLAM batch, slowest robot, s", seconds, atMost(seconds, 10)],
      ["MRCLAM batch, largest robot, MB", megabytes, atMost(megabytes, 500)],
    );
  }
  for (const steps of [2000, 20000])
    runAdaptive(
      "--preset",
      "free",
      ...asFlags({ steps, learning: "off", particles: 20 }),
      "--out",
      `build/bench/${steps}`,
    );
  for (const [name, settings] of [
    ["online", {}],
    ["batch of 5 iterations", { learning: "batch", iterations: 5 }],
  ]) {
    const short = await measure("adaptive", "build/bench/2000/log.csv", ...asFlags(settings));
    const long = await measure("adaptive", "build/bench/20000/log.csv", ...asFlags(settings));
    rows.push(
      [`Ten times the log, ${name}: time ratio`, long.seconds / short.seconds, "about 10"],
      [`Ten times the log, ${name}: memory ratio`, long.megabytes / short.megabytes, ""],
    );
  }
  printTable("Native runs", ["measure", "value", "target"], rows);
}

export async function browser() {
  const rows = await withPage(async (page, origin) => {
    await page.goto(`${origin}/site/#/adaptive`);
    await page.waitForSelector("body[data-state=running]");
    await page.keyboard.press(" ");
    let slowest = 0;
    for (const preset of ["steady", "noise-jump", "noise-leap", "drift-offset", "drift-scale", "sensor-jump"]) {
      const times = [];
      for (const seed of range(3)) {
        const timed = async (options) => {
          const start = performance.now();
          await window.driftlab.run(options);
          return (performance.now() - start) / 1000;
        };
        times.push(await page.evaluate(timed, { lab: "adaptive", preset, seed }));
      }
      slowest = Math.max(slowest, median(times));
    }

    await page.goto(`${origin}/site/#/adaptive?preset=noise-jump&particles=100000`);
    await page.waitForFunction(() => document.querySelector("#preset").value === "noise-jump");
    const { x, y } = await page.evaluate(() => window.driftlab.inspect().regions["speed:0"]);
    await page.mouse.click(x + 5, y + 5);
    // The longest wait for a timer is the longest that a key or a click would have had to wait.
    const [rate, stall] = await page.evaluate(async () => {
      const [start, from] = [performance.now(), window.driftlab.inspect().status.time];
      let longest = 0;
      while (document.body.dataset.state !== "finished") {
        const asked = performance.now();
        await new Promise((resolve) => setTimeout(resolve, 10));
        longest = Math.max(longest, performance.now() - asked - 10);
      }
      return [(1000 * (200 - from)) / (performance.now() - start), longest];
    });
    return [
      ["Slowest thesis preset, with starting a worker, s", slowest, atMost(slowest, 1)],
      ["Steps a second on screen, three filters of 100,000 particles each", rate, atLeast(rate, 30)],
      ["Longest stall of the page meanwhile, ms", stall, ""],
    ];
  });
  printTable("Chromium, drawing without a GPU", ["measure", "value", "target"], rows);
}
